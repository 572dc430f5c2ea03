"""What must hold whatever is sent."""

from contextlib import suppress
from uuid import uuid4

from hypothesis import given
from hypothesis import strategies as st

from fudeato.library.models import Page
from fudeato.transcription.parsing import KINDS, parse_proposal
from fudeato_ocr.errors import InputError

CONTENT = {"line": str(uuid4()), "position": 1, "box": [1, 2, 3, 4], "text": "春"}
PLAIN = st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=40)
ANY_JSON = PLAIN | st.lists(PLAIN, max_size=5) | st.dictionaries(st.text(max_size=3), PLAIN, max_size=2)
KEYS = st.sampled_from([*CONTENT, "outline", "role", "legibility", "unsure", "id", "kind", "lines", "reason", "blank"])
KEYS |= st.sampled_from(["spans", "regions", "seen", "layer", "was", "now"])


@given(st.sampled_from(KINDS), st.dictionaries(KEYS, ANY_JSON, max_size=2))
def test_a_decision_is_refused_with_a_cause_or_fits_the_page(kind, damage):
    changes = [{"id": str(uuid4()), "was": CONTENT, "now": CONTENT | damage}]
    decision = {"id": str(uuid4()), "kind": kind, "changes": changes, "reason": "why", "reverts": str(uuid4())}
    with suppress(InputError):
        (parsed,) = parse_proposal(decision | damage, Page(width=600, height=900)).changes
        x, y, width, height = parsed.now["box"] or (0, 0, 1, 1)
        assert 0 <= x < x + width <= 600
        assert 0 <= y < y + height <= 900
        assert b"\0" not in parsed.now["text"].encode()
