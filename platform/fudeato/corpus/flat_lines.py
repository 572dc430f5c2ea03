"""A page as the flat list of lines that the API and the tables give: each column, then its ruby, then its marks."""

from collections.abc import Iterator
from typing import NamedTuple
from uuid import UUID

from fudeato_ocr.formats.koji import koji_of_line
from fudeato_ocr.page import Box, Role
from fudeato_ocr.spans import BESIDE_THE_COLUMN
from fudeato_ocr.transcription import Character, Line, Region, Transcription, bounds, text_of

# Ruby has no line of its own in the database. Its id is its column's with a few bits flipped, so each gives the other.
_FLIPPED: dict[str, int] = {Role.RUBY: 0x5A5A, Role.RETURN_MARK: 0xA5A5}
_AFTER_ITS_COLUMN: dict[str, float] = {Role.RUBY: 0.25, Role.RETURN_MARK: 0.5}


class FlatLine(NamedTuple):
    id: str
    role: str
    characters: tuple[Character, ...]
    box: Box | None
    line: Line
    region: Region

    @property
    def text(self) -> str:
        return text_of(self.characters)

    @property
    def glyphs(self) -> list[Character]:
        return [each for each in self.characters if is_glyph(each)]

    @property
    def koji(self) -> str:
        """A column's holds its ruby and marks too."""
        return koji_of_line(self.line) if self.id == self.line.id else ""


def is_glyph(character: Character) -> bool:
    """Whether it belongs in a glyph data set."""
    return character.sure_box is not None and not character.is_left_out


def flat_lines(page: Transcription) -> list[FlatLine]:
    return [each for region in page.regions for line in region.lines for each in _flattened(line, region)]


def flat_id(line_id: UUID | str, role: str) -> str:
    """Of the line in which a character of this role is listed. Given that id, it returns the column's."""
    return str(UUID(int=UUID(str(line_id)).int ^ _FLIPPED[role])) if role in _FLIPPED else str(line_id)


def flat_position(rank: int, role: str) -> float:
    return rank + _AFTER_ITS_COLUMN.get(role, 0.0)


def _flattened(line: Line, region: Region) -> Iterator[FlatLine]:
    marked = [(each, each.role) for each in line.characters if each.spans]
    asides = {role: tuple(each for each, own in marked if own == role) for role in BESIDE_THE_COLUMN}
    column = line.column
    if column or not any(asides.values()):
        roles = {each.role for each in column} if marked else set()
        yield FlatLine(line.id, (roles.pop() if len(roles) == 1 else Role.MAIN).value, column, line.box, line, region)
    for role, run in asides.items():
        if run:
            yield FlatLine(flat_id(line.id, role), role.value, run, bounds(run) or line.box, line, region)
