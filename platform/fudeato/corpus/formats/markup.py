"""What the XML formats share."""

import re
from pathlib import Path

from lxml import etree

from fudeato.corpus.records import Corpus, PageRecord
from fudeato_ocr.page import Outline

Element = etree._Element

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def root(tag: str, namespace: str, **attributes: str) -> Element:
    return etree.Element(f"{{{namespace}}}{tag}", attributes, nsmap={None: namespace})  # type: ignore[dict-item]


def add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    """A child in its parent's namespace. Attributes that are None are left out; `xml_id` is `xml:id`."""
    child = etree.SubElement(parent, f"{parent.tag.partition('}')[0]}}}{tag}")
    for name, value in attributes.items():
        if value is not None:
            child.set(name.replace("xml_", "{http://www.w3.org/XML/1998/namespace}"), _legal(str(value)))
    child.text = text and _legal(text)
    return child


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def points(outline: Outline) -> str:
    return " ".join(f"{max(0, x)},{max(0, y)}" for x, y in outline)


def save(element: Element, path: Path) -> None:
    path.write_bytes(etree.tostring(element, encoding="UTF-8", xml_declaration=True, pretty_print=True))


def statements(corpus: Corpus, record: PageRecord) -> dict[str, str]:
    document = record.page.document
    source = {
        "Document": document.title,
        "Source": record.page.source or document.source,
        "Licence of the images": document.licence,
        "Credit for the images": document.credit,
    }
    return corpus.provenance.statements() | {name: value for name, value in source.items() if value}
