"""A model folder: `card.json` and safetensors files. Loading one runs nothing that is in it."""

import json
import math
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load_file, save

from fudeato_ocr.errors import ModelError
from fudeato_ocr.ink import Floats
from fudeato_ocr.model.calibration import Calibration
from fudeato_ocr.model.language import LanguageModel
from fudeato_ocr.model.ngrams import Ngrams
from fudeato_ocr.networks.classifier import ClassifierNetwork
from fudeato_ocr.networks.detector import DetectorNetwork
from fudeato_ocr.networks.precision import checked_classifier, checked_detector
from fudeato_ocr.networks.session import Precision

SHIPPED = Path(__file__).parents[1] / "shipped"
FORMAT, FORMAT_VERSION = "fudeato-model", 2
DOCUMENTS = "documents"
_OWN_FILES = ("detector", "classifier", "characters", "language")
_UNUSED = {"size_weight"}
"""Format 1 has these in its calibration."""
_DAMAGE = (
    OSError,
    ValueError,
    KeyError,
    TypeError,
    IndexError,
    AttributeError,
    RuntimeError,
    SafetensorError,
    zlib.error,
)

Arrays = Mapping[str, Floats]
Part = TypeVar("Part")


@dataclass(frozen=True)
class Card:
    name: str
    data: tuple[str, ...] = ()
    credits: tuple[str, ...] = ()
    licence: str = ""
    figures: Mapping[str, Any] = field(default_factory=dict)
    untried: tuple[str, ...] = ()

    def to_markdown(self) -> str:
        figures = [f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in self.figures.items()]
        sections = {"Trained on": self.data, "Figures": figures, "Not tried on": self.untried, "Credits": self.credits}
        lists = [f"## {title}\n\n" + "\n".join(f"- {row}" for row in rows) for title, rows in sections.items() if rows]
        return (
            "\n\n".join([f"# {self.name}", f"A Fudeato model. Licence: {self.licence or 'not stated'}.", *lists]) + "\n"
        )


@dataclass(frozen=True)
class Model:
    card: Card
    detector: DetectorNetwork
    classifier: ClassifierNetwork
    classes: tuple[str, ...]
    """The text of each of the classifier's classes. The first is empty: no character."""
    language: LanguageModel
    calibration: Calibration = field(default_factory=Calibration)
    parts: Mapping[str, Arrays] = field(default_factory=dict)
    """Optional parts, each kept as `<name>.safetensors`. `text_array` puts strings in one."""

    def part(self, name: str, unpack: Callable[[Arrays], Part]) -> Part | None:
        """None if the model lacks it."""
        try:
            return unpack(self.parts[name]) if name in self.parts else None
        except (KeyError, ValueError, IndexError, RuntimeError) as error:
            raise ModelError(f"The model's {name}.safetensors is damaged.") from error

    def for_documents(self) -> "Model":
        """With the n-grams of 候文 in place of the general ones, if it has them."""
        ngrams = self.part(DOCUMENTS, lambda arrays: Ngrams.from_arrays(arrays, DOCUMENTS))
        return replace(self, language=replace(self.language, general=ngrams)) if ngrams else self

    def save(self, folder: Path) -> None:
        characters = {"classes": text_array(self.classes)}
        own = (self.detector.weights, self.classifier.weights, characters, self.language.to_arrays())
        folder.mkdir(parents=True, exist_ok=True)
        for name, arrays in (dict(self.parts) | dict(zip(_OWN_FILES, own, strict=True))).items():
            _file(folder, name).write_bytes(save({key: np.asarray(array, order="C") for key, array in arrays.items()}))
        card = {"format": FORMAT, "version": FORMAT_VERSION, **asdict(self.card)}
        card |= {"calibration": asdict(self.calibration), "parts": sorted(self.parts)}
        card["precision"] = {"detector": self.detector.precision, "classifier": self.classifier.precision}
        (folder / "card.json").write_text(json.dumps(card, ensure_ascii=False, indent=2) + "\n", encoding="utf-8")

    @classmethod
    def load(cls, folder: Path | None = None) -> "Model":
        folder = folder or SHIPPED
        stored = _read_card(folder)
        try:
            detector, classifier, characters, language = (_read_arrays(folder, name) for name in _OWN_FILES)
            classes = array_texts(characters["classes"])
            calibration = Calibration(
                **{key: value for key, value in stored["calibration"].items() if key not in _UNUSED}
            )
            if len(classes) != len(classifier["prototypes"]) or not all(map(math.isfinite, vars(calibration).values())):
                raise ValueError("its classes or its calibration do not fit its weights")
            lists = {key: tuple(stored[key]) for key in ("data", "credits", "untried")}
            return cls(
                Card(str(stored["name"]), licence=str(stored["licence"]), figures=dict(stored["figures"]), **lists),
                *_networks(detector, classifier, stored.get("precision")),
                classes,
                LanguageModel.from_arrays(language),
                calibration,
                {name: _read_arrays(folder, name) for name in stored["parts"]},
            )
        except _DAMAGE as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:300]
            raise ModelError(f"The model in {folder.name} is damaged: {cause}") from error


def text_array(texts: tuple[str, ...]) -> Floats:
    return np.frombuffer(json.dumps(texts, ensure_ascii=False).encode(), np.uint8)


def array_texts(array: Floats) -> tuple[str, ...]:
    return tuple(str(text) for text in json.loads(array.tobytes()))


def _networks(
    detector: Arrays, classifier: Arrays, precision: Mapping[str, str] | None
) -> tuple[DetectorNetwork, ClassifierNetwork]:
    if precision is None:
        return checked_detector(detector), checked_classifier(classifier)
    return (
        DetectorNetwork(detector, Precision(precision["detector"])),
        ClassifierNetwork(classifier, Precision(precision["classifier"])),
    )


def _read_card(folder: Path) -> dict[str, Any]:
    try:
        card = json.loads((folder / "card.json").read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise ModelError(f"{folder.name} is no Fudeato model: it has no card.json that can be read") from error
    except (ValueError, RecursionError) as error:
        raise ModelError(f"The card.json of {folder.name} is damaged: {error}") from error
    if not isinstance(card, dict) or card.get("format") != FORMAT:
        raise ModelError(f"{folder.name} is no Fudeato model: its card.json is of another format")
    if card.get("version") not in range(1, FORMAT_VERSION + 1):
        found = f"{folder.name} has model format {card.get('version')}"
        raise ModelError(f"{found}; this release reads formats up to {FORMAT_VERSION}")
    return card


def _file(folder: Path, name: str) -> Path:
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise ValueError(f"{name!r} cannot name a part")
    return folder / f"{name}.safetensors"


def _read_arrays(folder: Path, name: str) -> Arrays:
    try:
        arrays = load_file(_file(folder, name))
    except (OSError, SafetensorError) as error:
        raise ValueError(f"{name}.safetensors is missing, cut short or of another format") from error
    if name in _OWN_FILES and not all(np.isfinite(array).all() for array in arrays.values()):
        raise ValueError(f"{name}.safetensors holds values that are no numbers")
    return arrays
