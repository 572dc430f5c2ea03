"""The XML and JSON of the National Diet Library's OCR programs. They give lines, with no boxes for characters."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.layout_lines import LayoutLine, characters_in, runs_across
from fudeato_ocr.formats.values import coordinate
from fudeato_ocr.formats.xml import Element, shape_of, size_of
from fudeato_ocr.messages import _
from fudeato_ocr.page import Box, Role
from fudeato_ocr.transcription import Line, Region, Transcription

ROOT = "OCRDATASET"


def read_ndl_xml(root: Element) -> Transcription:
    pages = root.findall("PAGE")
    if len(pages) != 1:
        raise InputError(_("This file holds %(count)d pages. Save one file for each page.") % {"count": len(pages)})
    elements = list(pages[0].iter("LINE"))
    if all(element.get("ORDER") for element in elements):
        elements.sort(key=lambda element: coordinate(element.get("ORDER", "")))
    lines = [
        _line(
            each.get("STRING", ""), Box(*(coordinate(each.get(name) or "0") for name in ("X", "Y", "WIDTH", "HEIGHT")))
        )
        for each in elements
    ]
    return _page(lines, size_of(pages[0], "WIDTH", "HEIGHT"), pages[0].get("IMAGENAME", ""))


def read_ndl_json(text: str) -> Transcription:
    """NDL古典籍OCR-Lite lists objects, and the earlier NDL古典籍OCR lists rows of two corners and a text."""
    try:
        given = json.loads(text)
        about = given.get("imginfo", {})
        size = coordinate(str(about.get("img_width", 0))), coordinate(str(about.get("img_height", 0)))
        lines = [_json_line(entry) for item in given["contents"] for entry in ([item] if _is_line(item) else item)]
        return _page(lines, size if min(size) > 0 else None, str(about.get("img_name", "")))
    except json.JSONDecodeError as error:
        message = _("The JSON is damaged or cut short at line %(line)d. Export it again.")
        raise InputError(message % {"line": error.lineno}) from error
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError) as error:
        raise InputError(_("This JSON is not what NDL's OCR writes. Bring its XML or text file instead.")) from error


def _is_line(item: Any) -> bool:
    return isinstance(item, dict) or (len(item) >= 5 and isinstance(item[4], str))


def _json_line(entry: Any) -> Line:
    text, corners = (
        (entry["text"], entry["boundingBox"]) if isinstance(entry, dict) else (entry[4], (entry[:2], entry[2:4]))
    )
    # The corners are not listed around the box, so they are no outline as they stand.
    return _line(text, Box.around(tuple((coordinate(str(x)), coordinate(str(y))) for x, y in corners)))


def _line(text: str, box: Box) -> Line:
    printable = "".join(each for each in text.strip() if each.isprintable() or each == "　" or each > "\ud7ff")
    return Line(tuple(characters_in(printable.encode(errors="ignore").decode())), shape_of(box.corners))


def _page(lines: Iterable[Line], size: tuple[int, int] | None, image: str) -> Transcription:
    kept = tuple(line for line in lines if line.characters)
    region = Region(kept, horizontal=runs_across([LayoutLine(line, Role.MAIN, {}) for line in kept]))
    return replace(Transcription((region,) if kept else (), size, image), by_machine=True)
