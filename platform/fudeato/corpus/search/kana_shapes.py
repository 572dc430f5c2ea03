"""A kana's source characters (字母) and hentaigana, and its verified examples by shape."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from fudeato.learning.models import Embedding
from fudeato.transcription.models import Glyph
from fudeato.transcription.models.glyphs import GlyphSet
from fudeato_ocr.kana import HIRAGANA, sounds
from fudeato_ocr.lexicon.facts import table

_TODAYS_SOURCES = "安以宇衣於加幾久計己左之寸世曽太知川天止奈仁奴祢乃波比不部保末美武女毛也由与良利留礼呂和為恵遠无"
SOURCE_OF_HIRAGANA = dict(zip(HIRAGANA, _TODAYS_SOURCES, strict=True))
EXAMPLES_COMPARED, SHAPES_SHOWN, EXAMPLES_A_SHAPE = 300, 8, 10
SAME_SHAPE = 0.3
"""Two groups are one shape while the mean cosine distance between their members is below this."""


class Source(NamedTuple):
    kanji: str
    forms: list[str]


class Shape(NamedTuple):
    form: str
    """The hentaigana that people typed. Empty where the machine grouped examples typed as the plain kana."""
    source: str
    glyphs: list[Glyph]


def kana_of(character: str) -> str:
    """The hiragana behind a kana of any kind. Empty for other characters."""
    return str(table("jibo")[character][0][0]) if character in table("jibo") else sounds(character)[:1]


def sources_of(kana: str) -> list[Source]:
    found = {SOURCE_OF_HIRAGANA[kana]: [kana]}
    today = _OLD_SOURCES.get(SOURCE_OF_HIRAGANA[kana])
    for form, (readings, kanji) in table("jibo").items():
        if kana in readings:
            found.setdefault(SOURCE_OF_HIRAGANA[kana] if kanji == today else kanji, []).append(form)
    return [Source(*each) for each in found.items()]


_OLD_SOURCES = {"曽": "曾", "祢": "禰", "与": "與", "礼": "禮", "為": "爲", "恵": "惠"}
"""Unicode names these in their old forms."""


def shapes_of(character: str, verified: GlyphSet) -> list[Shape]:
    """`verified` holds the examples that the visitor may see, of any character."""
    shapes = [Shape("", "", group[:EXAMPLES_A_SHAPE]) for group in _alike(verified.filter(text=character))]
    for source in sources_of(kana_of(character)):
        for form in (each for each in source.forms if each in table("jibo") and each != character):
            if glyphs := list(verified.filter(text=form).select_related("page", "line__region")[:EXAMPLES_A_SHAPE]):
                shapes.append(Shape(form, source.kanji, glyphs))
    return shapes


def _alike(examples: GlyphSet) -> list[list[Glyph]]:
    """The largest groups, by the embeddings of the model in use."""
    embedded = Embedding.objects.by_models_in_use().filter(glyph__in=examples)
    found = list(embedded.select_related("glyph__page", "glyph__line__region")[:EXAMPLES_COMPARED])
    if len(found) < 2:
        return []
    tree = linkage(np.array([each.vector for each in found], np.float32), "average", "cosine")
    groups = defaultdict(list)
    for embedding, group in zip(found, fcluster(tree, SAME_SHAPE, "distance"), strict=True):
        groups[group].append(embedding.glyph)
    return sorted(groups.values(), key=len, reverse=True)[:SHAPES_SHOWN]
