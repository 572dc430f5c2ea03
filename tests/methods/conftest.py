import numpy as np
import pytest

from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.data.glyph_bank import read_glyph_set


@pytest.fixture(scope="session")
def reader():
    return Reader.load()


@pytest.fixture(scope="session")
def brush(shared):
    """Real glyphs that no shipped model has seen, the boldest three of each character."""
    samples = {}
    for character, ink in read_glyph_set(shared / "data/glyphs/kanji-test.npz"):
        samples.setdefault(character, []).append(ink)
    return {character: sorted(inks, key=np.sum)[-3:] for character, inks in samples.items()}
