"""`fudeato.rows` builds on parts of Django that are not public. These fail when one of them changes."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django import db
from django.db import connection, transaction

from fudeato import rows
from fudeato.accounts.models import User
from fudeato.corpus.formats import catalogue_table
from fudeato.library.catalogue import other_labels
from fudeato.library.models import Collection, Document, Page
from fudeato.portal.erasing import erase
from fudeato.transcription.models import Decision, Glyph, Layer, Line, PageProgress, Region, Vote
from tests.support.transcribing import Desk, suggest


def state_of(row):
    return vars(row) | {"_state": {"fields_cache": row._state.fields_cache} | vars(row._state)}


def test_a_selected_row_is_what_the_orm_would_have_made(page, volunteer):
    Desk(volunteer, suggest(page, "山")).fix(0, "川")
    for model in (User, Collection, Document, Page, PageProgress, Region, Line, Glyph, Decision, Vote):
        by_orm = model._base_manager.order_by("pk").first()
        [selected] = rows.select(model, f"{model._meta.pk.column} = %s", by_orm.pk)
        assert state_of(selected) == state_of(by_orm)


def test_an_inserted_row_is_saved_again_by_an_update(page):
    rows.write(rows.insertion([line := Region(page=page, position=1, label="表紙 \"'%s")]))
    assert state_of(Region.objects.get()).keys() == state_of(line).keys()
    line.position = 2
    line.save()
    assert list(Region.objects.values_list("position", "label")) == [(2, "表紙 \"'%s")]


def test_statements_are_prepared_counted_and_fail_with_djangos_errors(page, django_assert_num_queries):
    with django_assert_num_queries(1):
        rows.select(Layer, "page_id = %s AND name = 'marker'", page.pk)
    assert any("'marker'" in text for (text,) in rows.run("SELECT statement FROM pg_prepared_statements"))
    with pytest.raises(db.IntegrityError), transaction.atomic():
        rows.write(rows.insertion([Layer(None, page.pk, "reading"), Layer(None, page.pk, "reading")]))


def test_a_lost_connection_is_made_again(database):
    def ask_twice():
        rows.run("SELECT 1")
        connection.connection.close()
        connection.health_check_done = False  # As at the start of a request.
        try:
            return rows.run("SELECT 2")
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as outside_the_tests_transaction:
        assert outside_the_tests_transaction.submit(ask_twice).result() == [(2,)]


def test_work_outside_a_transaction_holds_no_cursor_which_a_pooler_would_lose(page, monkeypatch):
    monkeypatch.setattr(connection, "chunked_cursor", lambda: pytest.fail("It opened a server-side cursor."))
    other_labels(Document.objects.all())
    catalogue_table.as_csv(Document.objects.all())
    erase(page.document.collection_id, lambda *_: None)
    assert not Page.with_removed.exists()
