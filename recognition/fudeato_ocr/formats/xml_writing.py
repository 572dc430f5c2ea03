"""What the writers of XML share."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from lxml import etree

from fudeato_ocr.page import Outline

Element = etree._Element

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Header:
    """What a layout file says of itself."""

    software: str
    version: str
    written_at: datetime
    statements: dict[str, str] = field(default_factory=dict)
    page_id: str = "p1"
    page_number: int = 1
    page_label: str = ""


def root(tag: str, namespace: str, **attributes: str) -> Element:
    return etree.Element(f"{{{namespace}}}{tag}", attributes, nsmap={None: namespace})  # type: ignore[dict-item]


def add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    """A child in its parent's namespace. Attributes that are None are left out; `xml_id` is `xml:id`."""
    child = etree.SubElement(parent, f"{parent.tag.partition('}')[0]}}}{tag}")
    for name, value in attributes.items():
        if value is not None:
            child.set(name.replace("xml_", "{http://www.w3.org/XML/1998/namespace}"), legal(str(value)))
    child.text = text and legal(text)
    return child


def legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def points(outline: Outline) -> str:
    return " ".join(f"{max(0, x)},{max(0, y)}" for x, y in outline)


def serialised(element: Element) -> bytes:
    return etree.tostring(element, encoding="UTF-8", xml_declaration=True, pretty_print=True)
