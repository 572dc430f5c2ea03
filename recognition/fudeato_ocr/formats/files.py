"""One page's transcription from a file of any kind that holds one."""

import re
from dataclasses import replace
from pathlib import PurePath

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats import alto, ndl, page_xml
from fudeato_ocr.formats.docx import read_docx
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.formats.xml import parse_xml
from fudeato_ocr.messages import _
from fudeato_ocr.transcription import LEFT_OUT, Transcription

_XML_READERS = {page_xml.ROOT: page_xml.read_page_xml, alto.ROOT: alto.read_alto, ndl.ROOT: ndl.read_ndl_xml}


def read_transcription(data: bytes, name: str) -> Transcription:
    """PAGE, ALTO or NDL's XML; NDL's JSON; Word; or else Koji or plain text."""
    path = PurePath(name)
    if path.suffix.lower() == ".xml":
        root = parse_xml(data)
        if root.tag not in _XML_READERS:
            raise InputError(_("This XML is neither PAGE nor ALTO, nor NDL's. Export the text as one of those."))
        return _XML_READERS[root.tag](root)
    if path.suffix.lower() == ".json":
        return ndl.read_ndl_json(decode_text(data))
    found = read_docx(data) if path.suffix.lower() in (".docx", ".doc") else _read_text(data)
    return replace(found, image=path.stem.removesuffix(".koji").removesuffix(".gt"))


def _read_text(data: bytes) -> Transcription:
    text = decode_text(data)
    if "?" not in text or not _is_legacy(data):
        return read_koji(text)
    remark = _(
        "The file is in Shift_JIS or EUC-JP, where characters such as 〱 are saved as ?. Its %(count)d question marks "
        "became 〓, for someone to read. Save the original text as UTF-8 to keep those characters."
    )
    return replace(read_koji(text.replace("?", LEFT_OUT)), remarks=(remark % {"count": text.count("?")},))


def _is_legacy(data: bytes) -> bool:
    """Neither UTF-8, nor UTF-16 or packed, both of which have zero bytes or a mark."""
    is_wide = b"\0" in data or re.match(b"\xff\xfe|\xfe\xff|\x1f\x8b", data)
    return not is_wide and "\ufffd" in data.decode(errors="replace")
