"""Template matching that corrects positioning errors (Nakano, Yasuda and Nakajima 1975), for printed type."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from fudeato_ocr.ink import Floats, Pixels, paste, scaled, unit_rows
from fudeato_ocr.model import Arrays, array_texts, text_array

MESH, TRANSFORM, TYPE_SIZE = 50, 64, 42
COARSE_RADIUS, FINE_RADIUS = 3.5, 7.5
CANDIDATES = 30
_MOST_FACES, _SAMPLES_A_FACE = 12, 4
MARGIN = 0.02
"""Equation 9's delta."""

Shifts = Sequence[tuple[int, int]]
NO_SHIFT: Shifts = ((0, 0),)
CROSS: Shifts = ((0, 0), (-1, 0), (1, 0), (0, -1), (0, 1))
SQUARE: Shifts = tuple((x, y) for x in (-1, 0, 1) for y in (-1, 0, 1))

_WORDS = -(-(MESH**2) // 64)


class Matches(NamedTuple):
    """Both [patterns, candidates], best first."""

    classes: Pixels
    similarities: Floats

    def rejected(self, margin: float = MARGIN) -> Pixels:
        """Equation 9. A lone template has a rival of no similarity."""
        second = self.similarities[:, 1] if self.similarities.shape[1] > 1 else 0.0
        return np.asarray(self.similarities[:, 0] - second < margin)


@dataclass(frozen=True, eq=False)
class Templates:
    classes: tuple[str, ...] = ()
    """One for each template. A character has several where its samples come from several typefaces."""
    spectra: Floats = field(default_factory=lambda: _spectra(np.zeros((0, MESH, MESH), bool)))
    bits: Pixels = field(default_factory=lambda: np.zeros((0, _WORDS), np.uint64))
    by_moments: bool = True
    """False for the templates of release 1.0, which were centred between their outer edges."""

    def with_samples(self, samples: Mapping[str, Sequence[Pixels]], most_faces: int = _MOST_FACES) -> Templates:
        """Each character given gets the mean of each group of its like patterns. The others stay."""
        faces = [(text, face) for text, patterns in samples.items() for face in _faces(np.array(patterns), most_faces)]
        means = np.array([face for _, face in faces]).reshape(-1, MESH, MESH)
        kept = [index for index, text in enumerate(self.classes) if text not in samples]
        # Samples that disagree leave little above one half, so the binary template keeps their mean amount of ink.
        binary = np.array([mean >= np.quantile(mean, 1 - mean.mean()) for mean in means], bool).reshape(means.shape)
        return Templates(
            (*(self.classes[index] for index in kept), *(text for text, _ in faces)),
            np.concatenate([self.spectra[kept], _spectra(means)]),
            np.concatenate([self.bits[kept], _packed(binary & (means > 0))]),
            self.by_moments,
        )

    def match_frequency(self, patterns: Pixels, shifts: Shifts = SQUARE) -> Matches:
        """Section 2.2: the lowest frequencies choose candidates, and a wider ring decides among them."""
        spectra, coarse = _spectra(patterns), _ring()[2] < COARSE_RADIUS
        first = _real(_unit(spectra[:, coarse])) @ _real(_unit(self.spectra[:, coarse])).T
        count = min(CANDIDATES, len(self.classes))
        candidates = np.argpartition(-first, count - 1, axis=1)[:, :count]
        shifted = _real(spectra[:, None] * _phase_factors(shifts))
        second = _real(self.spectra)[candidates] @ shifted.transpose(0, 2, 1)
        return self._best_first(candidates, second.max(axis=2))

    def match_binary(self, patterns: Pixels, shifts: Shifts = CROSS) -> Matches:
        """Section 2.3: AND and count, against every template."""
        moved = np.stack([_packed(np.roll(patterns, (y, x), axis=(1, 2))) for x, y in shifts], axis=1)
        words = np.ascontiguousarray(self.bits.T)
        shared = [np.bitwise_count(one[:, :, None] & words).sum(axis=1, dtype=np.uint16).max(axis=0) for one in moved]
        areas = patterns.sum(axis=(1, 2))[:, None] * np.bitwise_count(self.bits).sum(axis=1, dtype=np.int64)
        similarities = np.reshape(shared, areas.shape) / np.sqrt(np.maximum(areas, 1))
        count = min(CANDIDATES, len(self.classes))
        candidates = np.argpartition(-similarities, count - 1, axis=1)[:, :count]
        return self._best_first(candidates, np.take_along_axis(similarities, candidates, axis=1))

    def _best_first(self, templates: Pixels, similarities: Floats) -> Matches:
        """A character's other templates are no rivals of its best one, so they go last."""
        order = np.argsort(-similarities, axis=1, kind="stable")
        templates, similarities = (np.take_along_axis(each, order, axis=1) for each in (templates, similarities))
        owners = np.unique(self.classes, return_inverse=True)[1][templates]
        is_repeat = np.tril(owners[:, :, None] == owners[:, None], -1).any(axis=2)
        order = np.argsort(is_repeat, axis=1, kind="stable")
        return Matches(*(np.take_along_axis(each, order, axis=1) for each in (templates, similarities * ~is_repeat)))

    def to_arrays(self) -> Arrays:
        spectra = _real(self.spectra).astype(np.float16)
        form = {"by_moments": np.ones(1, np.uint8)} if self.by_moments else {}
        return {"classes": text_array(self.classes), "spectra": spectra, "bits": self.bits.view(np.uint8), **form}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Templates:
        spectra = arrays["spectra"].astype(np.float32).view(np.complex64)
        return cls(array_texts(arrays["classes"]), spectra, arrays["bits"].view(np.uint64), "by_moments" in arrays)


def patterns_of(crops: Iterable[Pixels], by_moments: bool = True) -> Pixels:
    """Boolean [n, 50, 50]: each crop's ink at the paper's size, and centred."""
    return np.array([_pattern(crop, by_moments) for crop in crops], bool).reshape(-1, MESH, MESH)


def _pattern(crop: Pixels, by_moments: bool) -> Pixels:
    level = max(int(crop.max(initial=0)) * 0.45, 40)
    x, y, width, height = cv2.boundingRect((crop > level).view(np.uint8))
    mesh = np.zeros((MESH, MESH), np.uint8)
    if width:
        ink = scaled(crop[y : y + height, x : x + width], TYPE_SIZE / max(width, height))
        paste(mesh, ink, (MESH - ink.shape[1]) / 2, (MESH - ink.shape[0]) / 2)
    return np.asarray((_by_moments(mesh, level) if by_moments else mesh) > level)


def _by_moments(mesh: Pixels, level: float) -> Pixels:
    """One speck or serif moves an outer edge by several meshes, and the centre of gravity hardly at all."""
    moments = cv2.moments((mesh > level).view(np.uint8), binaryImage=True)
    if not (area := moments["m00"]):
        return mesh
    sides = 4 * np.sqrt(np.array([moments["mu20"], moments["mu02"]]) / area) + 1
    # Typefaces differ in width, so the shorter side is stretched, but only half of the way.
    zoom = TYPE_SIZE / np.sqrt(sides * sides.max())
    shift = MESH / 2 - zoom * np.array([moments["m10"], moments["m01"]]) / area
    return cv2.warpAffine(mesh, np.column_stack([np.diag(zoom), shift]), (MESH, MESH))


def _faces(patterns: Pixels, most: int) -> list[Floats]:
    if (count := min(len(patterns) // _SAMPLES_A_FACE, most)) < 2:
        return [patterns.mean(axis=0)]
    from scipy.cluster.hierarchy import fcluster, linkage  # Slow to load, and reading never needs it.

    groups = fcluster(linkage(_real(_spectra(patterns)), "ward"), count, "maxclust")
    return [patterns[groups == group].mean(axis=0) for group in np.unique(groups)]


@cache
def _ring() -> tuple[Pixels, Pixels, Floats]:
    """Equation 8's frequencies, and their radii. The other half of the ring is this half's conjugate."""
    across, down = (grid.ravel() for grid in np.meshgrid(np.arange(0, 8), np.arange(-7, 8)))
    radius = np.hypot(across, down)
    inside = (radius < FINE_RADIUS) & ((across > 0) | (down > 0))
    return across[inside], down[inside], radius[inside]


def _phase_factors(shifts: Shifts) -> Floats:
    across, down, _ = _ring()
    turns = np.array(shifts) @ np.stack([across, down]) / TRANSFORM
    return np.asarray(np.exp(-2j * np.pi * turns), np.complex64)


@cache
def _transform() -> Floats:
    """Equation 2 as a matrix: so few frequencies are wanted that a fast Fourier transform would be slower."""
    return _real(_phase_factors([(x, y) for y in range(MESH) for x in range(MESH)]))


def _spectra(patterns: Pixels) -> Floats:
    return _unit((patterns.reshape(-1, MESH**2).astype(np.float32) @ _transform()).view(np.complex64))


def _real(spectra: Floats) -> Floats:
    """Real and imaginary parts side by side, so that a dot product gives equation 5."""
    return np.ascontiguousarray(spectra).view(np.float32)


def _unit(spectra: Floats) -> Floats:
    return unit_rows(spectra)


def _packed(patterns: Pixels) -> Pixels:
    padded = np.pad(patterns.reshape(-1, MESH**2), ((0, 0), (0, 64 * _WORDS - MESH**2)))
    return np.packbits(padded, axis=1).view(np.uint64)
