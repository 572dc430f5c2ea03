import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fudeato.charts import Chart, Series
from fudeato.jobs.models import Job
from fudeato.library.models import Collection
from fudeato.portal.plots import record_progress
from tests.support.factories import make_collection, make_document, make_page

MARKUP = "<img src=x onerror=alert(1)>"


def test_home_lists_members_only_collections_by_name_and_hides_private_ones(client, database):
    for visibility in ("public", "members", "private"):
        make_collection(name=f"{visibility} name", description=f"{visibility} words", visibility=visibility)
    text = client.get("/").text
    shown = {
        f"{v} {part}" for v in ("public", "members", "private") for part in ("name", "words") if f"{v} {part}" in text
    }
    assert shown == {"public name", "public words", "members name"}


def test_an_admin_makes_a_collection_and_a_document(client, site_admin):
    client.force_login(site_admin)
    fields = {"name": "Ledgers", "visibility": "private", "profile": "ledger", "review_policy": "one_person"}
    client.post(reverse("portal:new_collection"), fields)
    collection = Collection.objects.get(**fields)
    rows = {"form-TOTAL_FORMS": 2, "form-INITIAL_FORMS": 0, "form-0-label": "Date", "form-0-value": "天保五年"}
    fields = {"title": "郷帳", "licence": "PD", "viewing_direction": "right-to-left"}
    client.post(reverse("portal:new_document", args=[collection.pk]), fields | rows)
    assert collection.documents.get(**fields).metadata == [{"label": "Date", "value": "天保五年"}]


def test_a_name_that_is_taken_is_refused_with_the_form_kept(client, site_admin, collection):
    client.force_login(site_admin)
    answer = client.post(reverse("portal:new_collection"), {"name": collection.name, "description": "long text"})
    assert "already exists" in answer.text
    assert "long text" in answer.text


def test_markup_in_names_stays_text(client, site_admin):
    texts = {"description": MARKUP, "guidelines": MARKUP, "credit": MARKUP, "licence": MARKUP}
    collection = make_collection(name=MARKUP, **texts)
    document = make_document(collection, title=MARKUP, source=MARKUP, metadata=[{"label": MARKUP, "value": MARKUP}])
    page = make_page(document, name=f"{MARKUP}.png")
    Job.objects.create(kind="x", state="failed", title=MARKUP, error=MARKUP, collection_id=collection.pk)
    site_admin.display_name = MARKUP
    site_admin.save()
    collection.memberships.create(user=site_admin)
    client.force_login(site_admin)
    addresses = ["/", "/jobs/", "/people/", collection.invitations.create().get_absolute_url()]
    addresses += [reverse(f"portal:{name}", args=[collection.pk]) for name in ("collection", "dashboard", "members")]
    addresses += [
        reverse(f"portal:{name}", args=[document.pk]) for name in ("document", "arrange", "document_settings")
    ]
    for address in [*addresses, reverse("portal:split", args=[page.pk])]:
        text = client.get(address).text
        assert "&lt;img src=x" in text, address
        assert "<img src=x" not in text, address


@pytest.mark.parametrize("route", ["home", "collection", "document"])
def test_a_list_takes_no_more_queries_as_it_grows(client, volunteer, collection, document, page, route):
    client.force_login(volunteer)
    address = {"home": "/", "collection": collection.get_absolute_url(), "document": document.get_absolute_url()}[route]
    with CaptureQueriesContext(connection) as short:
        client.get(address)
    count = len(short)
    for parent in (document, make_document(collection), make_document()):
        make_page(parent)
    with CaptureQueriesContext(connection) as long:
        client.get(address)
    assert len(long) == count


def test_the_dashboard_shows_a_failed_job_and_retries_it(client, owner, collection):
    job = Job.objects.create(kind="x", state="failed", error="3.jpg: the file is empty.", collection_id=collection.pk)
    record_progress()
    client.force_login(owner)
    assert "3.jpg: the file is empty." in client.get(reverse("portal:dashboard", args=[collection.pk])).text
    client.post(reverse("portal:change_job", args=[job.pk]), {"action": "retry"})
    assert Job.objects.get().state == "queued"


def test_a_chart_has_round_ticks_and_skips_missing_values():
    chart = Chart("t", ["a", "b", "c"], [Series("s", [0, None, 3400])])
    assert [text for _, text in chart.grid()] == ["0", "2,000", "4,000"]
    assert [text for *_, text in chart.lines()[0][1]] == ["a: 0", "c: 3,400"]
