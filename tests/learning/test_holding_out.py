from fudeato.learning.holding_out import assign_pages
from fudeato.learning.models import PageUse
from fudeato.library.models import Page
from fudeato.transcription.models import PageProgress
from tests.support.factories import make_document, unique


def add_pages(document, count, glyphs=100, **fields):
    pages = Page.objects.bulk_create(
        Page(document=document, position=0, width=1, height=1, import_key=unique(n), **fields) for n in range(count)
    )
    PageProgress.objects.bulk_create(PageProgress(page.pk, document.collection_id, verified=glyphs) for page in pages)
    return {page.pk for page in pages}


def held_out():
    assign_pages()
    return set(PageUse.objects.filter(held_out=True).values_list("page", flat=True))


def test_a_quarter_of_one_documents_pages_are_held_out(document):
    add_pages(document, 12)
    assert len(held_out()) == 3


def test_a_lone_page_trains(document):
    add_pages(document, 1)
    assert held_out() == set()


def test_among_several_documents_one_is_held_out_whole_with_its_later_pages(collection):
    documents = {(document := make_document(collection)): add_pages(document, 4) for _ in range(4)}
    chosen = next(document for document, pages in documents.items() if pages == held_out())
    later = add_pages(chosen, 2)
    assert held_out() == documents[chosen] | later


def test_a_document_that_is_most_of_the_work_is_never_held_out_whole(collection):
    large = add_pages(make_document(collection), 20)
    small = add_pages(make_document(collection), 1) | add_pages(make_document(collection), 1)
    assert small < held_out()
    assert len(held_out() & large) == 4


def test_no_page_changes_sides(document, collection):
    first = add_pages(document, 6)
    before = held_out()
    add_pages(document, 9)
    for _ in range(3):
        add_pages(make_document(collection), 5)
    assert held_out() & first == before
    assert len(held_out()) >= 30 / 4


def test_a_turned_page_stays_on_its_sources_side(document):
    pages = add_pages(document, 4)
    [tested], trained = held_out(), min(pages - held_out())
    from_tested, from_trained = (add_pages(document, 1, made_from_id=source) for source in (tested, trained))
    assert from_tested < held_out()
    assert not from_trained & held_out()
