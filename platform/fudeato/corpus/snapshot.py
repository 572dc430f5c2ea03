"""Streams a collection as it was at one moment, while volunteers go on working."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice

from django.db import connection, connections, transaction

from fudeato.corpus.file_names import renamed_pages, stem_of
from fudeato.corpus.provenance import for_publication, provenance_of
from fudeato.corpus.records import Corpus, EditionOptions, PageRecord
from fudeato.corpus.transcripts import Include, transcripts
from fudeato.library.models import Collection, Document, Page
from fudeato.tags.tagger import Tagger
from fudeato.transcription.figures import progress_of
from fudeato_ocr.profiles import Profile

PAGES_A_QUERY = 10

Progress = Callable[[int, int], None]


@contextmanager
def snapshot(progress: Progress) -> Iterator[Progress]:
    """Every query in the block sees the same data. The block reports through the function that it is given.

    That function writes on a connection of its own: nobody would see a write made inside the snapshot.
    """
    if connection.in_atomic_block:
        yield progress  # The caller's transaction has already fixed its isolation.
        return
    with ThreadPoolExecutor(1) as outside, transaction.atomic():
        connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        try:
            yield lambda done, total: outside.submit(progress, done, total).result()
        finally:
            outside.submit(connections.close_all)


def corpus_of(
    collection_id: int,
    site: str,
    progress: Progress,
    *,
    include: str = Include.VERIFIED,
    document_id: int | None = None,
    release: int | None = None,
    edition: EditionOptions = EditionOptions(),  # noqa: B008
) -> Corpus:
    """To be used inside `snapshot`. The caller has checked permission."""
    collection = Collection.objects.get(pk=collection_id)
    chosen = Document.objects.filter(
        collection=collection, hidden_at=None, **({"pk": document_id} if document_id else {})
    )
    documents = {document.pk: for_publication(document) for document in chosen.order_by("pk")}
    pages = Page.objects.filter(document__in=chosen)
    renamed = renamed_pages(pages.values_list("pk", "name").iterator())
    provenance = provenance_of(collection, list(documents.values()), include, site, release)

    def records() -> Iterator[PageRecord]:
        waiting, done = pages.select_related("progress").iterator(500), 0
        while batch := list(islice(waiting, PAGES_A_QUERY)):
            texts = transcripts((page.pk for page in batch), include)
            for page in batch:
                page.document = documents[page.document_id]
                stem = renamed.get(page.pk) or stem_of(page.name)
                yield PageRecord(page, stem, texts[page.pk], progress_of(page).has_gaps)
            progress(done := done + len(batch), provenance.pages)

    return Corpus(provenance, records, site, Tagger(collection_id), collection.profile == Profile.HORIZONTAL, edition)
