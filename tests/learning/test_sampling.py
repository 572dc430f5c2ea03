from collections import Counter

from fudeato.learning.models import PageUse
from fudeato.learning.sampling import pages_to_train_on
from fudeato.transcription.models import Glyph
from tests.support.corpora import import_koji
from tests.support.factories import make_document, make_page


def training_page(document, text):
    page = import_koji(make_page(document), text, "verified")
    Glyph.objects.filter(page=page).update(x=1, y=1, width=9, height=9, box_confidence=1)
    PageUse.objects.create(page=page, held_out=False)
    return page.pk


def test_every_page_has_its_turn_and_rare_characters_and_corrections_come_first(document):
    plain = [training_page(document, "候" * length) for length in (8, 8, 8, 4)]
    rare, corrected = training_page(document, "乍恐以書"), training_page(document, "候" * 4)
    Glyph.objects.filter(page=corrected).update(suggested_text="ゝ")
    drawn = Counter(pk for seed in range(40) for pk in pages_to_train_on(3, seed))
    assert (drawn.total(), set(drawn)) == (120, {*plain, rare, corrected})
    assert min(drawn[rare], drawn[corrected]) > 1.5 * max(drawn[pk] for pk in plain)


def test_a_long_book_does_not_crowd_out_a_single_sheet(document, collection):
    for _ in range(3):
        training_page(document, "候" * 20)
    sheet = training_page(make_document(collection), "候")
    assert all(sheet in pages_to_train_on(2, seed) for seed in range(5))
