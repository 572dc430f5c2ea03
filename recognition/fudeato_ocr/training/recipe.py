"""A recipe says what to train on and for how long. Its paths are relative to the data folder."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from fudeato_ocr.errors import InputError
from fudeato_ocr.model import Card
from fudeato_ocr.networks.classifier import MOST_TOWERS

SHIPPED_RECIPE = Path(__file__).with_name("recipe.toml")
_KINDS = ("classifier", "detector", "align", "calibrate")
_BESIDE_THE_RECIPE = ("transcripts", "documents")


@dataclass(frozen=True)
class Stage:
    name: str
    kind: str
    steps: int = 0
    rate: float = 0.0
    batch: int = 0
    with_held_out: bool = False
    tower: int = 1
    """Which of the classifier's towers learns."""
    with_own_boxes: bool = False
    """The classifier also learns from the boxes that the detector proposes."""
    with_lines: bool = False
    """Half of each batch comes from the recipe's line images, or all of it if the recipe has nothing else."""


@dataclass(frozen=True)
class Recipe:
    seed: int
    stages: tuple[Stage, ...]
    pages: list[str] = field(default_factory=list)
    start: str = ""
    """A model folder to go on from, or `shipped`."""
    lines: list[str] = field(default_factory=list)
    """Patterns of folders or tar files that hold line images with their text."""
    texts: dict[str, float] = field(default_factory=dict)
    """Each text file, and how much it counts in the language model."""
    glyphs: dict[str, float] = field(default_factory=dict)
    """Each pattern of glyph sets, and how far its samples are trusted against a real page's."""
    close_texts: dict[str, str] = field(default_factory=dict)
    """For a book without page texts, the text of another copy of the work."""
    held_out: list[str] = field(default_factory=list)
    """Books kept from training until the confidences have been calibrated on them."""
    measure: list[str] = field(default_factory=list)
    """Folders of labelled pages that are never trained on. The finished model's figures on them go into its card."""
    loose_pages: list[str] = field(default_factory=list)
    """Folders of images with no boxes, and with a part of their text at most."""
    transcripts: str = ""
    """A TOML file beside the recipe, with texts by image name. They take the place of the pages' own."""
    trust: dict[str, float] = field(default_factory=dict)
    """How much a book's glyphs count against another's."""
    documents: str = ""
    """A text file beside the recipe, which joins the passages in 候文 that `texts` have."""
    beside_documents: dict[str, float] = field(default_factory=dict)
    """Text files, and how much each counts beside those passages in the language model of documents."""
    layouts: str = ""
    hentaigana: str = ""
    brush_fonts: list[str] = field(default_factory=list)
    katakana_fonts: list[str] = field(default_factory=list)
    print_font: str = ""
    old_forms: str = ""
    unihan_readings: str = ""
    koji_pages: str = ""
    """Transcriptions, whose ruby says how often each of a kanji's readings is meant."""
    card: Card = field(default_factory=lambda: Card("unnamed"))


def read_recipe(path: Path) -> Recipe:
    try:
        fields = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        stages = tuple(Stage(**stage) for stage in fields.get("stages", ()))
        fields.update(stages=stages, card=Card(**{"name": path.stem} | fields.get("card", {})))
        fields.update({key: str(path.resolve().parent / fields[key]) for key in _BESIDE_THE_RECIPE if fields.get(key)})
        recipe = Recipe(**fields)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{path} is no recipe: {error}") from error
    for stage in recipe.stages:
        if stage.kind not in _KINDS:
            raise InputError(f"{path}: the stage {stage.name} must be of one of the kinds {', '.join(_KINDS)}")
        if stage.with_lines and not recipe.lines:
            raise InputError(f"{path}: the stage {stage.name} asks for lines, and the recipe names none")
        if stage.tower not in range(1, MOST_TOWERS + 1):
            raise InputError(f"{path}: the tower of the stage {stage.name} must be a number from 1 to {MOST_TOWERS}")
    return recipe
