"""Koji, the markup of Minna de Honkoku, in its present and its 2017 notation. Plain text is Koji without marks."""

from fudeato_ocr.formats.koji.reader import read_koji, read_koji_lines
from fudeato_ocr.formats.koji.writer import koji_of_line, write_koji

__all__ = ["koji_of_line", "read_koji", "read_koji_lines", "write_koji"]
