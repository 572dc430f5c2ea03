"""What one document's edition holds, whichever program is to open it."""

from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import groupby
from typing import NamedTuple

from PIL import Image

from fudeato.corpus.edition.setting import LEGEND, Column, columns_of, note, run_on
from fudeato.corpus.provenance import names_to_credit, transcribers_of
from fudeato.corpus.records import Corpus, PageRecord
from fudeato.library.models import Document, Page
from fudeato.library.pictures import scan_of

SCAN_PIXELS = 1400
"""About 200 to the inch on the page."""


class Picture(NamedTuple):
    jpeg: bytes
    width: int
    height: int


class Leaf(NamedTuple):
    columns: list[Column]
    scan: Picture | None


@dataclass(frozen=True)
class Volume:
    document: Document
    leaves: Iterator[Leaf]
    colophon: list[str]

    @property
    def heading(self) -> str:
        return "　".join(filter(None, (self.document.number, " ".join(self.document.title.split()))))

    @property
    def particulars(self) -> list[str]:
        rows = (row for row in self.document.description if row["label"] != "文書番号")
        return ["　".join(filter(None, (row["label"], " ".join(row["value"].split())))) for row in rows]


def volumes(corpus: Corpus) -> Iterator[Volume]:
    for document, records in groupby(corpus.pages(), lambda record: record.page.document):
        leaves = (_leaf(record, number, corpus) for number, record in enumerate(records, 1))
        yield Volume(document, leaves, _colophon(document, corpus))


def _leaf(record: PageRecord, number: int, corpus: Corpus) -> Leaf:
    columns = list(columns_of(record.text, corpus.edition.modern_forms))
    label = note(" ".join(record.page.label.split()) or f"{number}枚目")
    text = run_on(columns) if corpus.edition.run_on else columns
    return Leaf([label, *text], _picture(record.page) if corpus.edition.scans else None)


def _picture(page: Page) -> Picture:
    picture = Image.fromarray(scan_of(page).pixels(min(1, SCAN_PIXELS / max(page.width, page.height))))
    picture.save(file := BytesIO(), "JPEG", quality=75)
    return Picture(file.getvalue(), *picture.size)


def _colophon(document: Document, corpus: Corpus) -> list[str]:
    about, people = corpus.provenance, transcribers_of(document)
    named = names_to_credit(people)
    others = [f"{'ほか' if named else '有志'}{len(people) - len(named)}名"] if len(people) > len(named) else []
    facts = {
        "翻刻": "、".join(named + others),
        "所収": about.collection,
        "協力": about.credit,
        "原本": document.credit,
        "翻刻の利用条件": about.licence,
        "画像の利用条件": document.licence if corpus.edition.scans else "",
        "作成": f"{about.exported_at:%Y-%m-%d}",
        "所在": corpus.site + document.get_absolute_url(),
    }
    forms = ["旧字体と変体仮名は現行の字体に改めた。"] if corpus.edition.modern_forms else []
    return [
        *(f"{name}　{' '.join(value.split())}" for name, value in facts.items() if value),
        "",
        "凡例",
        *LEGEND,
        *forms,
    ]
