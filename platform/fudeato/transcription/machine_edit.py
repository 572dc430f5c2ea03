"""The one way in which the machine changes a page. It makes no revisions, and changes no text that has any."""

from collections.abc import Iterable
from uuid import UUID

from django.utils import timezone

from fudeato.library.models import Page
from fudeato.rows import select, write
from fudeato.transcription.layout import Layout
from fudeato.transcription.models import Glyph
from fudeato.transcription.page_edit import storing_glyphs
from fudeato.transcription.progress import lock_page, recount
from fudeato_ocr.page import RegionKind


class MachineEdit:
    """Locks a page, and gathers changes to it. Use it in a transaction."""

    def __init__(self, page: Page) -> None:
        self.page, self.progress, self.layout = page, lock_page(page), Layout(page)
        found = select(Glyph, "page_id = %s AND (deleted_at IS NULL OR version > 0) ORDER BY position, id", page.pk)
        self.has_revisions = any(glyph.version for glyph in found)
        self._glyphs = {glyph.pk: glyph for glyph in found}
        self._changed: dict[UUID, Glyph] = {}
        self._lines = {glyph.pk: glyph.line_id for glyph in found}
        self._now = timezone.now()

    @property
    def present(self) -> list[Glyph]:
        return [glyph for glyph in self._glyphs.values() if not glyph.deleted_at]

    def store(self, glyphs: Iterable[Glyph]) -> None:
        for glyph in glyphs:
            glyph.changed_at = self._now
            self._glyphs[glyph.pk] = self._changed[glyph.pk] = glyph

    def withdraw(self, glyphs: Iterable[Glyph]) -> None:
        for glyph in glyphs:
            glyph.deleted_at = self._now
            self.store([glyph])

    def save(self) -> None:
        """Lines and regions that this empties go too, unless a person drew them. A picture needs no text."""
        present, layout = self.present, self.layout
        lines = {glyph.line_id for glyph in self._changed.values()} | {
            self._lines[pk] for pk in self._changed.keys() & self._lines
        }
        for line in (layout.lines[pk] for pk in lines - {glyph.line_id for glyph in present}):
            layout.change(line, {"deleted": line.deleted or not line.drawn})
        emptied = {layout.lines[pk].region_id for pk in lines} - {line.region_id for line in layout.lines_in_order()}
        for region in (layout.regions[pk] for pk in emptied):
            layout.change(
                region, {"deleted": region.deleted or not (region.drawn or region.kind == RegionKind.PICTURE)}
            )
        layout.settle(lines, present)
        write(*layout.writes(), storing_glyphs(self._changed.values()))
        if layout.is_reordered:
            self.progress.reordered_at = self._now
        recount(self.progress)
