"""Fills a site with simulated glyphs, for benchmarks and load tests. Django must be set up first.

The text is random words with Zipf frequencies, over kana and 2,965 common kanji. A page has 10 lines of 25 glyphs.
Of every ten pages, seven are verified, one awaits review and two are suggestions. All share one blank image.
Glyphs have no revisions and no embeddings. The database's user must be a superuser, as the embedded one is.
"""

import random
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path

from django.db import connection, transaction
from PIL import Image

from fudeato.accounts.models import User
from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search.index import entry_for
from fudeato.learning.models import PageStamp
from fudeato.learning.versions import active_version
from fudeato.library.add_page import PageFile, add_page
from fudeato.library.models import Collection, Page
from fudeato.library.storage import scratch_folder
from fudeato.tags.models import IndexedPage
from fudeato.transcription.models import Glyph, Line, PageProgress, Region
from fudeato_ocr import transcription as plain
from fudeato_ocr.kana import HIRAGANA, VOICED

LINES, LINE_LENGTH = 10, 25
GLYPHS_A_PAGE = LINES * LINE_LENGTH
PAGES_A_DOCUMENT = 100
STATES = ["verified"] * 7 + ["confirmed"] + ["suggested"] * 2
STATUS = {"verified": "verified", "confirmed": "review", "suggested": "open"}
KANA = HIRAGANA + "".join(voiced for voiced, (plain, _) in VOICED.items() if plain in HIRAGANA)
KANJI = bytes(byte for index in range(2965) for byte in (0xB0 + index // 94, 0xA1 + index % 94)).decode("euc_jp")


def simulate_corpus(glyphs, name="Simulated", seed=0):
    """Makes a public collection of about so many glyphs, with its search index. Nothing else may write meanwhile."""
    version = active_version()
    with transaction.atomic(), connection.cursor() as cursor:
        # Checking each row's foreign keys would take longer than all the rest.
        cursor.execute("SET LOCAL session_replication_role = replica; SET LOCAL maintenance_work_mem = '512MB'")
        collection = Collection.objects.create(name=name, description="Simulated text, for measurements.")
        author, reviewer = (User.objects.create(username=f"simulated-{collection.pk}-{n}").pk for n in (1, 2))
        pages = add_pages(collection, max(1, glyphs // GLYPHS_A_PAGE))
        states = [STATES[index % len(STATES)] for index in range(len(pages))]
        texts = simulated_texts(len(pages), seed)
        with indexed_afterwards(cursor, Glyph), indexed_afterwards(cursor, SearchEntry):
            add_texts(cursor, pages, texts, states)
            _insert(cursor, Region, "simulated", id=_uuid("0"), page_id="page", position=1)
            add_lines(cursor, Line, region_id=_uuid("0"))
            add_glyphs(cursor, Glyph, collection, author, reviewer)
            _add_search_entries(cursor, zip(pages, texts, states, strict=True))
        common = {"collection": collection, "model_name": version.name, "version": 1}
        PageProgress.objects.bulk_create(
            PageProgress(page_id=page, status=STATUS[state], **{state: GLYPHS_A_PAGE}, **common)
            for page, state in zip(pages, states, strict=True)
        )
        collection_pages = PageProgress.objects.filter(collection=collection)
        collection_pages.filter(status="review").update(awaiting=[author])
        # Marked as embedded, or the workers would set about embedding every glyph.
        stamp = {"collection": collection, "embedded_version": 1, "embedded_by": version}
        PageStamp.objects.bulk_create(PageStamp(page_id=page, **stamp) for page in pages)
        IndexedPage.objects.bulk_create(IndexedPage(page_id=page, version=1, text="") for page in pages)
    connection.cursor().execute("VACUUM ANALYZE")
    return collection


def simulated_texts(pages, seed=0):
    draw = random.Random(seed)
    kana, kanji = _zipf(KANA, draw), _zipf(draw.sample(KANJI, len(KANJI)), draw)
    vocabulary = ["".join(kanji(draw.randint(0, 2)) + kana(draw.randint(1, 2))) for _ in range(50_000)]
    words = _zipf(vocabulary, draw)
    return ["".join(words(GLYPHS_A_PAGE))[:GLYPHS_A_PAGE] for _ in range(pages)]


def _zipf(items, draw):
    weights = list(accumulate(1 / (rank + 2) for rank in range(len(items))))
    return lambda count: draw.choices(items, cum_weights=weights, k=count)


def add_pages(collection, count):
    documents = [collection.documents.create(title=f"Volume {n + 1}") for n in range(-(-count // PAGES_A_DOCUMENT))]
    with scratch_folder() as folder:
        Image.new("RGB", (1200, 2100), (236, 226, 204)).save(Path(folder) / "blank.png")
        first = add_page(documents[0], PageFile.at(Path(folder) / "blank.png"), "000000.png")[0]
    picture = {name: getattr(first, name) for name in ("original", "pyramid", "width", "height")}
    others = (
        Page(document=documents[n // PAGES_A_DOCUMENT], position=n + 1, name=f"{n:06}.png", import_key=n, **picture)
        for n in range(1, count)
    )
    return [first.pk, *(page.pk for page in Page.objects.bulk_create(others, batch_size=2000))]


@contextmanager
def indexed_afterwards(cursor, model):
    query = "SELECT indexrelid::regclass, pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid = %s::regclass"
    cursor.execute(f"{query} AND NOT indisunique", [model._meta.db_table])
    indexes = cursor.fetchall()
    for name, _ in indexes:
        cursor.execute(f"DROP INDEX {name}")
    yield
    for _, definition in indexes:
        cursor.execute(definition)


def add_texts(cursor, *pages):
    cursor.execute("CREATE TEMP TABLE simulated (page bigint, text text, state text) ON COMMIT DROP")
    with cursor.copy("COPY simulated FROM STDIN") as copy:
        for row in zip(*pages, strict=True):
            copy.write_row(row)


def add_lines(cursor, model, **more):
    source = f"simulated, generate_series(0, {LINES - 1}) AS l"
    _insert(cursor, model, source, id=_uuid("l"), page_id="page", position="l + 1", **more)


def add_glyphs(cursor, model, collection, author, reviewer):
    is_decided = "state <> 'suggested'"
    _insert(
        cursor,
        model,
        "simulated, string_to_table(text, NULL) WITH ORDINALITY AS t(c, n), "
        f"LATERAL (SELECT (n - 1) / {LINE_LENGTH} AS l, mod(n - 1, {LINE_LENGTH}) AS r) AS place",
        id=_uuid("n"),
        line_id=_uuid("l"),
        page_id="page",
        collection_id=collection.pk,
        position="r + 1",
        x="1070 - 110 * l",
        y="50 + 80 * r",
        width=72,
        height=72,
        text="c",
        suggested_text="c",
        confidence=0.9,
        model_name="'simulated'",
        state="state",
        candidates="""('[["' || c || '", 0.9], ["乃", 0.05], ["之", 0.02]]')::jsonb""",
        version=f"({is_decided})::int",
        author_id=f"CASE WHEN {is_decided} THEN {author} END",
        reviewer_id=f"CASE WHEN state = 'verified' THEN {reviewer} END",
        verified_at="CASE WHEN state = 'verified' THEN now() END",
    )


def _uuid(number):
    return f"encode(int8send(page) || int8send(({number})::bigint), 'hex')::uuid"


def _insert(cursor, model, source, **expressions):
    """Other columns get the model's defaults."""
    others = [field for field in model._meta.concrete_fields if field.column not in expressions]
    columns = ", ".join([*expressions, *(field.column for field in others)])
    values = ", ".join([*map(str, expressions.values()), *(f"%s::{field.db_type(connection)}" for field in others)])
    defaults = [field.get_db_prep_save(field.get_default(), connection) for field in others]
    cursor.execute(f"INSERT INTO {model._meta.db_table} ({columns}) SELECT {values} FROM {source}", defaults)


def _add_search_entries(cursor, pages):
    records = {(c, state): plain.Character(c, state=state) for c in KANA + KANJI for state in STATUS}
    with cursor.copy(
        f"COPY {SearchEntry._meta.db_table} (page_id, version, text, verified_text, keys) FROM STDIN"
    ) as copy:
        for page, text, state in pages:
            line = plain.Line(tuple(records[character, state] for character in text))
            entry = entry_for(page, 1, plain.Transcription.of_lines([line]))
            copy.write_row((page, 1, entry.text, entry.verified_text, f"{{{','.join(map(str, entry.keys))}}}"))
