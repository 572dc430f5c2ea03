"""One page's transcription from a file of any kind that holds one."""

import re
from dataclasses import replace
from pathlib import PurePath

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats import alto, ndl, page_xml
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.formats.xml import parse_xml
from fudeato_ocr.transcription import LEFT_OUT, Transcription

_XML_READERS = {page_xml.ROOT: page_xml.read_page_xml, alto.ROOT: alto.read_alto, ndl.ROOT: ndl.read_ndl_xml}


def read_transcription(data: bytes, name: str) -> Transcription:
    """PAGE, ALTO or NDL's XML; NDL's JSON; or else Koji or plain text."""
    path = PurePath(name)
    if path.suffix.lower() == ".xml":
        root = parse_xml(data)
        if root.tag not in _XML_READERS:
            raise InputError("This XML is neither PAGE nor ALTO, nor what NDL's OCR writes.")
        return _XML_READERS[root.tag](root)
    if path.suffix.lower() == ".json":
        return ndl.read_ndl_json(decode_text(data))
    return replace(_read_text(data), image=path.stem.removesuffix(".koji").removesuffix(".gt"))


def _read_text(data: bytes) -> Transcription:
    text = decode_text(data)
    if "?" not in text or not _is_legacy(data):
        return read_koji(text)
    remark = (
        f"This file is in Shift_JIS or EUC-JP, where characters such as 〱 are saved as ?. Its {text.count('?')} "
        f"question marks became {LEFT_OUT}, for someone to read. Save the original text as UTF-8 to keep them."
    )
    return replace(read_koji(text.replace("?", LEFT_OUT)), remarks=(remark,))


def _is_legacy(data: bytes) -> bool:
    """Neither UTF-8, nor UTF-16 or packed, both of which have zero bytes or a mark."""
    is_wide = b"\0" in data or re.match(b"\xff\xfe|\xfe\xff|\x1f\x8b", data)
    return not is_wide and "\ufffd" in data.decode(errors="replace")
