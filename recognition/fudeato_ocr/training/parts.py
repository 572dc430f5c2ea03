"""Makes the parts that a model ships beside its two networks, from the recipe's training data."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from safetensors.numpy import load_file, save_file

from fudeato_ocr import kana
from fudeato_ocr.ink import Pixels
from fudeato_ocr.lexicon.readings import Readings
from fudeato_ocr.methods.autoassociative.distortion import distorted
from fudeato_ocr.methods.autoassociative.networks import Autoassociators
from fudeato_ocr.methods.reliability.joins import Reliability
from fudeato_ocr.methods.reliability.pieces import labelled_joins
from fudeato_ocr.methods.templates.matching import Templates, patterns_of
from fudeato_ocr.model import Arrays
from fudeato_ocr.networks.column import AMOUNT_CHARACTERS
from fudeato_ocr.training.data.ledger_columns import Samples
from fudeato_ocr.training.data.material import Material
from fudeato_ocr.training.data.readings import dictionary_readings, with_transcribed
from fudeato_ocr.training.data.rows import ROW_CHARACTERS, compose_row
from fudeato_ocr.training.labelled_pages import InkPage
from fudeato_ocr.training.ledger import train_column_network
from fudeato_ocr.training.loop import Progress
from fudeato_ocr.training.refit import page_joins

LEDGER_STEPS = 6000
_TEMPLATE_KANJI = 1850
_ACCEPTED_SHARE = 0.75


def make_parts(
    material: Material, work: Path, progress: Progress | None = None, ledger_steps: int = LEDGER_STEPS
) -> dict[str, Arrays]:
    """Each part is kept under `work`, and made only once. One that the material has no samples for is left out."""
    folder = work / "parts"
    folder.mkdir(parents=True, exist_ok=True)
    makers: dict[str, Callable[[], Arrays]] = {
        "reliability": lambda: _reliability(material),
        "readings": lambda: _readings(material),
        "templates": lambda: _templates(material),
        "autoassociative": lambda: _autoassociators(_brush_samples(material), material.recipe.seed),
        "ledger": lambda: _ledger(material, ledger_steps, progress, folder / "ledger.checkpoint"),
    }
    files = {name: folder / f"{name}.safetensors" for name in makers}
    for name, file in files.items():
        if not file.exists() and (arrays := makers[name]()):
            save_file({key: np.ascontiguousarray(array) for key, array in arrays.items()}, file)
    return {name: load_file(file) for name, file in files.items() if file.exists()}


def _by_character(sets: Iterable[Iterable[tuple[str, Pixels]]]) -> dict[str, list[Pixels]]:
    samples = defaultdict(list)
    for glyphs in sets:
        for character, ink in glyphs:
            samples[character].append(ink)
    return dict(samples)


def _brush_samples(material: Material) -> Samples:
    """Real kanji, and for the characters of amounts the brush fonts too."""
    real = ((c, ink) for glyphs in material.glyph_sets.values() for c, ink in glyphs if kana.is_kanji(c))
    fonts = (glyph for name in material.recipe.brush_fonts for glyph in material.font_glyphs[name])
    return _by_character([real, ((c, ink) for c, ink in fonts if c in AMOUNT_CHARACTERS)])


def _reliability(material: Material) -> Arrays:
    rng = random.Random(material.recipe.seed)
    joins = list(page_joins(InkPage.of(page) for page in material.pages if page.complete and page.glyphs))
    fonts = _by_character(material.font_glyphs.values())
    for _ in range(400 if all(character in fonts for character in ROW_CHARACTERS) else 0):
        row = compose_row(fonts, 12, rng)
        joins += labelled_joins(row.ink, [glyph.box for glyph in row.glyphs], horizontal=True)
    rng.shuffle(joins)
    return Reliability().refitted(joins).examples


def _readings(material: Material) -> Arrays:
    recipe = material.recipe
    counts = dictionary_readings(material.path(recipe.unihan_readings)) if recipe.unihan_readings else {}
    if recipe.koji_pages:
        counts = with_transcribed(counts, material.text(recipe.koji_pages), recipe.koji_pages)
    known = {kanji: counts[kanji] for kanji in material.classes if counts.get(kanji)}
    return Readings.of(known, material.counts).to_arrays() if known else {}


def _templates(material: Material) -> Arrays:
    """Real type where the glyph sets have it. For the rest, the print font's kana and commonest kanji."""
    counts: Counter[str] = Counter()
    for name in material.recipe.texts:
        counts.update(material.text(name))
    common = set([c for c, _ in counts.most_common() if kana.is_kanji(c)][:_TEMPLATE_KANJI])
    font = material.font_glyphs.get(material.recipe.print_font, ())
    samples = _by_character([((c, ink) for c, ink in font if c in common or c in kana.KATAKANA or c in kana.VOICED)])
    samples |= _by_character(glyphs for name, glyphs in material.glyph_sets.items() if "print" in name)
    patterns = {character: list(patterns_of(inks)) for character, inks in samples.items()}
    return Templates().with_samples(patterns).to_arrays() if patterns else {}


def _autoassociators(samples: Samples, seed: int) -> Arrays:
    """The threshold lets three quarters of freshly distorted samples pass for whole characters."""
    networks, rng = Autoassociators(), random.Random(seed)
    for character in AMOUNT_CHARACTERS + "村":
        networks = networks.with_class(character, samples[character]) if character in samples else networks
    if not networks.classes:
        return {}
    trials = [distorted(rng.choice(samples[text]), 0.8, rng) for text in networks.classes for _ in range(40)]
    threshold = float(np.quantile(networks.errors(trials).min(axis=1), _ACCEPTED_SHARE))
    return replace(networks, threshold=threshold).to_arrays()


def _ledger(material: Material, steps: int, progress: Progress | None, checkpoint: Path) -> Arrays:
    samples = _brush_samples(material)
    if not steps or any(character not in samples for character in AMOUNT_CHARACTERS):
        return {}
    return train_column_network(samples, steps, material.recipe.seed, progress, checkpoint)
