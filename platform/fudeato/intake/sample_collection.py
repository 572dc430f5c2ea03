"""Something for a newcomer to correct within a minute of the first start."""

from pathlib import Path

from django.core.files import File
from django.db import transaction

from fudeato.intake.start_import import start_import
from fudeato.library.models import Collection, Document

PAGES = Path(__file__).parent / "sample"
NAME = "見本 Sample"
DESCRIPTION = """\
練習用の見本です。実物の古典籍ではなく、『おくのほそ道』の冒頭を、パブリックドメインの毛筆フォント（衡山毛筆フォント）で合成したページです。自由に直してみてください。

Pages to practise on. They are not scans: they are composed from the opening of Bashō's Oku no Hosomichi with a \
public-domain brush font (Kouzan). Change whatever you like."""
GUIDELINES = """\
- 書かれているとおりに翻刻します。旧字体や仮名遣いは直しません。
- 一つの枠に一文字を入れます。
- 虫損などで失われた文字は □、読めない文字は ■ にします。

---

- Transcribe what is written. Keep old character forms and spellings.
- One box holds one character.
- Use □ for a character that is lost, and ■ for one that you cannot read.
"""


@transaction.atomic
def add_sample_collection() -> Collection:
    """Queues the import of its pages, unless the collection is there already."""
    collection, is_new = Collection.objects.get_or_create(
        {"description": DESCRIPTION, "guidelines": GUIDELINES}, name=NAME
    )
    if is_new:
        document = Document.objects.create(
            collection=collection,
            title="おくのほそ道",
            licence="Public domain",
            credit="松尾芭蕉. Composed with the Kouzan brush font by 青柳衡山.",
        )
        files = (File(path.open("rb"), path.name) for path in PAGES.glob("*.jpg"))
        start_import(None, collection, files, document=document)
    return collection
