"""ALTO. Versions 2 to 4 are read, and 4.4 is written."""

from fudeato_ocr.formats.alto.reader import ROOT, read_alto
from fudeato_ocr.formats.alto.writer import write_alto

__all__ = ["ROOT", "read_alto", "write_alto"]
