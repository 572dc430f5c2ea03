"""Composed training pages: real glyphs on a plan, with joined strokes, frames, pictures, rulers and show-through."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from fudeato_ocr.ink import Floats, Pixels, paste, scaled
from fudeato_ocr.networks.detector import DETECTOR_SCALE
from fudeato_ocr.training.data.plans import SIDE, Placed, Planner
from fudeato_ocr.training.labelled_pages import InkPage


@dataclass(frozen=True)
class Sheet:
    """A page, real or composed, at the detector's scale."""

    ink: Pixels
    boxes: Floats
    unsure: Floats
    ruby: Floats | None
    """None where the ruby has no boxes."""
    is_real: bool = False

    @classmethod
    def of(cls, page: InkPage) -> "Sheet":
        boxes, unsure, ruby = (each * DETECTOR_SCALE for each in (page.boxes, page.unsure, page.ruby_boxes))
        return cls(scaled(page.ink, DETECTOR_SCALE), boxes, unsure, ruby if len(ruby) else None, is_real=True)


def compose_sheet(planner: Planner) -> Sheet:
    rng = planner.rng
    placed = _plan(planner)
    canvas = np.zeros((SIDE, SIDE), np.uint8)
    if rng.random() < 0.4:
        x, y, size = rng.randrange(-100, SIDE - 200), rng.randrange(-100, SIDE - 200), rng.randrange(250, 600)
        placed = [p for p in placed if not (x - 50 < p.x < x + size and y - 50 < p.y < y + size)]
        paste(canvas, _picture(size, rng) if rng.random() < 0.6 else _ruler(size, rng), x, y)
    draw(canvas, placed, rng, joined=rng.choice((0, 0.2, 0.6, 0.9)))
    _worm_holes(canvas, rng)
    if rng.random() < 0.5:
        _rule(canvas, placed, rng)
    main, ruby = (
        np.array([(p.x, p.y, *p.ink.shape[::-1]) for p in placed if p.ruby == wanted], np.float32).reshape(-1, 4)
        for wanted in (False, True)
    )
    ink = scaled(canvas, DETECTOR_SCALE)
    return Sheet(ink, main * DETECTOR_SCALE, np.zeros((0, 4), np.float32), ruby * DETECTOR_SCALE)


def _plan(planner: Planner) -> list[Placed]:
    choice = planner.rng.random()
    if choice < 0.3 and planner.layouts:
        return planner.real_spacing()
    if choice < 0.65:
        return planner.handwritten(is_document=choice < 0.53)
    if choice < 0.9:
        return planner.columns(planner.rng.choice(("amounts",) * 5 + ("kanji", "kanji", "text", "katakana", "print")))
    return planner.rows(planner.rng.choice(("text", "katakana", "print")))


def draw(canvas: Pixels, placed: Sequence[Placed], rng: random.Random, joined: float) -> None:
    """Paste the glyphs, and run a hairline from a `joined` share of them into the glyph below."""
    for glyph in placed:
        paste(canvas, glyph.ink, glyph.x, glyph.y)
    main = [glyph for glyph in placed if not glyph.ruby]
    tops = np.array([(glyph.x + glyph.ink.shape[1] / 2, glyph.y) for glyph in main])
    for upper in main:
        if rng.random() < joined:
            height, width = upper.ink.shape
            distance = np.abs(tops - (upper.x + width / 2, upper.y + height)).sum(axis=1)
            lower = main[distance.argmin()]
            if distance.min() < 32 and lower is not upper:
                start = round(upper.x + upper.ink[-3:].max(axis=0).argmax()), round(upper.y + height - 2)
                end = round(lower.x + lower.ink[:3].max(axis=0).argmax()), round(lower.y + 2)
                cv2.line(canvas, start, end, rng.randint(140, 230), rng.randint(1, 2), cv2.LINE_AA)


def _worm_holes(canvas: Pixels, rng: random.Random) -> None:
    """On bare paper only, where they look most like a stray character."""
    for _ in range(rng.choice((0, 10, 30))):
        x, y = rng.randrange(50, SIDE - 50), rng.randrange(50, SIDE - 50)
        if not canvas[y - 50 : y + 50, x - 50 : x + 50].any():
            points = np.cumsum([(rng.gauss(0, 5), rng.gauss(0, 6)) for _ in range(rng.randint(2, 14))], axis=0)
            for start, end in pairwise((points + np.array([x, y])).astype(int).tolist()):
                cv2.line(canvas, start, end, rng.randint(80, 240), rng.randint(1, 8))


def _rule(canvas: Pixels, placed: Sequence[Placed], rng: random.Random) -> None:
    """Frames and ruled lines, wherever they cross little text."""
    for axis in (0, 1):
        taken = np.zeros(SIDE)
        for glyph in placed:
            start = round((glyph.x, glyph.y)[axis])
            taken[max(0, start) : max(0, start + glyph.ink.shape[1 - axis])] += 1
        free = np.flatnonzero(taken <= 1 - axis).tolist()
        for at in rng.sample(free, min(len(free), rng.randint(0, 7 - 4 * axis))):
            ends = ((at, 0), (at, SIDE)) if axis == 0 else ((0, at), (SIDE, at))
            cv2.line(canvas, ends[0], ends[1], rng.randint(120, 255), rng.choice((1, 2, 3, 6)))


def _picture(size: int, rng: random.Random) -> Pixels:
    canvas = np.zeros((size, size), np.uint8)
    for _ in range(rng.randint(10, 60)):
        x, y, kind, brush = rng.randrange(size), rng.randrange(size), rng.random(), rng.randint(1, 4)
        width, height, ink = rng.randint(8, 160), rng.randint(8, 160), rng.randint(150, 255)
        if kind < 0.35:
            start = rng.uniform(0, 360)
            cv2.ellipse(canvas, (x, y), (width, height), start, 0, rng.uniform(60, 400), ink, brush, cv2.LINE_AA)
        elif kind < 0.65:
            turns = np.cumsum([rng.gauss(0, 0.5) for _ in range(rng.randint(8, 40))]) + rng.uniform(0, 7)
            points = np.cumsum(np.column_stack([np.cos(turns), np.sin(turns)]) * 9, axis=0) + np.array([x, y])
            cv2.polylines(canvas, [points.astype(np.int32)], False, ink, brush, cv2.LINE_AA)
        elif kind < 0.8:
            for step in range(0, width, rng.randint(5, 14)):
                cv2.line(canvas, (x + step, y), (x + step + width // 3, y + height), ink, 1, cv2.LINE_AA)
        elif kind < 0.92:
            cv2.rectangle(canvas, (x, y), (x + width, y + height), ink, brush)
        else:
            cv2.ellipse(canvas, (x, y), (width // 5, height // 5), rng.uniform(0, 180), 0, 360, ink, -1)
    return canvas


def _ruler(size: int, rng: random.Random) -> Pixels:
    """Ticks and figures, and under them the patches of a colour chart."""
    canvas, tick = np.zeros((size, size), np.uint8), rng.randint(5, 12)
    every, face, weight, turns = (
        rng.choice((5, 5, 10)),
        rng.choice((0, 2, 4)),
        rng.randint(2, 6),
        rng.choice((0, 0, 1, 3)),
    )
    for top in range(20, size - 120, 220):
        for count, x in enumerate(range(0, size, tick)):
            cv2.line(canvas, (x, top), (x, top + (14 if count % 5 else 26)), 230, 1)
            if count % every == 0:
                figure = np.zeros((70, 70), np.uint8)
                cv2.putText(figure, str(rng.randint(1, 99)), (2, 48), face, 1.5, 240, weight, cv2.LINE_AA)
                paste(canvas, scaled(np.ascontiguousarray(np.rot90(figure, turns)), tick * every / 80), x, top + 22)
        patch = rng.randint(30, 70)
        for x in range(0, size, patch):
            cv2.rectangle(canvas, (x, top + 130), (x + patch - 4, top + 130 + patch), rng.randint(0, 255), -1)
    return canvas if rng.random() < 0.7 else np.ascontiguousarray(np.rot90(canvas))
