"""PAGE XML. That of 2010 to 2019 is read, as Transkribus, eScriptorium and OCR-D write it; that of 2019 is written."""

from fudeato_ocr.formats.page_xml.reader import ROOT, read_page_xml
from fudeato_ocr.formats.page_xml.writer import write_page_xml

__all__ = ["ROOT", "read_page_xml", "write_page_xml"]
