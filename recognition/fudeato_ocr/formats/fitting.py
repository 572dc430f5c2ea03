"""Brings a file's coordinates onto its image."""

from dataclasses import dataclass, replace

from fudeato_ocr.errors import InputError
from fudeato_ocr.messages import _
from fudeato_ocr.page import Box, Outline
from fudeato_ocr.transcription import Character, Line, Transcription

SHAPE_TOLERANCE = 0.02
_NAMED_IN_A_REMARK = 10


def fitted(given: Transcription, width: int, height: int) -> Transcription:
    """The image may be a larger or smaller copy of the one that was labelled. A useless box costs no character."""
    given_width, given_height = given.size or (width, height)
    scale = _Scale(width / given_width, height / given_height, Box(0, 0, width, height))
    if abs(scale.across / scale.down - 1) > SHAPE_TOLERANCE and any(each.box for each in given.characters):
        message = _(
            "the boxes were made for a page of %(given)s, but the image is %(size)s. Bring the image that was used."
        )
        raise InputError(message % {"given": f"{given_width} x {given_height}", "size": f"{width} x {height}"})
    regions = tuple(replace(region, outline=scale.outline(region.outline)) for region in given.regions)
    done = replace(given, regions=regions, size=(width, height)).with_lines(scale.line)
    lost = [old for old, new in zip(given.characters, done.characters, strict=True) if old.box and not new.box]
    empty = [each for each in lost if not (each.box and each.box.area > 0)]
    outside = [each for each in lost if each not in empty]
    messages = (
        (empty, _("These characters were kept without their boxes, which have no width or no height: %(list)s")),
        (outside, _("These characters were kept without their boxes, which lie outside the image: %(list)s")),
    )
    remarks = [message % {"list": _named(characters)} for characters, message in messages if characters]
    return replace(done, remarks=(*given.remarks, *remarks))


def _named(characters: list[Character]) -> str:
    named = [f"{each.text} ({each.box.x}, {each.box.y})" for each in characters[:_NAMED_IN_A_REMARK] if each.box]
    return " ".join(named) + ("…" if len(characters) > len(named) else "")


@dataclass(frozen=True)
class _Scale:
    across: float
    down: float
    page: Box

    def line(self, line: Line) -> Line:
        characters = tuple(map(self._character, line.characters))
        return replace(
            line, characters=characters, outline=self.outline(line.outline), baseline=self._points(line.baseline)
        )

    def outline(self, outline: Outline | None) -> Outline | None:
        points = self._points(outline)
        return points if points and Box.around(points).area else None

    def _character(self, character: Character) -> Character:
        if not character.box:
            return character
        x, y, width, height = character.box
        size = max(1, round(width * self.across)), max(1, round(height * self.down))
        box = self.page.intersection(Box(int(x * self.across), int(y * self.down), *size))
        if min(width, height) <= 0 or not box.area:
            return character._replace(box=None, outline=None)
        return character._replace(box=box, outline=self.outline(character.outline))

    def _points(self, points: Outline | None) -> Outline | None:
        width, height = self.page.width, self.page.height
        return points and tuple(
            (min(max(round(x * self.across), 0), width), min(max(round(y * self.down), 0), height)) for x, y in points
        )
