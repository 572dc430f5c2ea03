"""Text as the characters that a scribe wrote."""

import re

_CHARACTER = re.compile(".[\u3099\u309a\ufe00-\ufe0f\U000e0100-\U000e01ef]*", re.DOTALL)


def characters(text: str) -> list[str]:
    """What one glyph each would hold: a variation selector or combining voicing mark stays with its base."""
    return _CHARACTER.findall(text)
