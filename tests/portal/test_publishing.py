"""The archive's own site: its name and terms, who may read, and regrouping pages."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from fudeato.accounts.models import Site, Token, User
from fudeato.library.access import Right, can, collections_for
from fudeato.library.models import Collection, Document, Page
from tests.support.corpora import import_koji
from tests.support.factories import make_collection, make_document, make_page
from tests.support.importing import picture


def test_the_site_bears_the_archives_name_logo_and_texts(client, site_admin):
    client.force_login(site_admin)
    fields = {"name": "市<史>料館", "about": "**ようこそ**<script>", "terms": "規約", "licence": "CC BY 4.0"}
    assert "errorlist" in client.post("/site/", fields | {"picture": SimpleUploadedFile("a.svg", b"<svg/>")}).text
    client.post("/site/", fields | {"picture": SimpleUploadedFile("a.jpg", picture(kind="JPEG"))})
    client.logout()
    home = client.get("/").text
    assert all(each in home for each in ("· 市&lt;史&gt;料館</title>", 'src="/logo.png?', 'href="/about/"'))
    assert client.get("/logo.png").getvalue().startswith(b"\x89PNG")
    assert "<strong>ようこそ</strong>&lt;script&gt;" in client.get("/about/").text
    assert "under CC BY 4.0" in client.get("/terms/").text


def test_a_volunteer_accepts_the_licence_to_sign_up(client, database):
    Site.objects.create(licence="CC BY 4.0")
    person = {"username": "new", "password1": "a long enough phrase"}
    assert "give my transcriptions under CC BY 4.0" in client.post("/accounts/signup/", person).text
    assert not User.objects.exists()
    client.post("/accounts/signup/", person | {"agrees": "on"})
    assert User.objects.get(agreed_at__isnull=False).agreed_licence == "CC BY 4.0"


def test_a_collection_can_be_public_to_read_only(client, page, outsider, volunteer):
    Collection.objects.update(visibility="readable")
    collection = Collection.objects.get()
    assert client.get(page.get_absolute_url()).status_code == 200
    for person, may in ((outsider, False), (volunteer, True)):
        assert can(person, Right.TRANSCRIBE, collection) == collections_for(person, Right.TRANSCRIBE).exists() == may
        assert collections_for(person).exists()


def test_reloading_the_token_page_makes_no_second_token(client, outsider):
    client.force_login(outsider)
    address = reverse("accounts:tokens")
    form = {"name": "n", "scopes": "read", "once": client.get(address).context["form"]["once"].value()}
    again = client.post(address, form).context["form"]["once"].value()
    client.post(address, form)
    assert Token.objects.count() == 1
    client.post(address, form | {"once": again})
    assert Token.objects.count() == 2


@pytest.fixture
def arrange(client, owner, document):
    def post(action, pages, **fields):
        fields |= {"action": action, "pages": [page.pk for page in pages]}
        return client.post(f"/documents/{document.pk}/arrange/pages/", fields, follow=True).text

    client.force_login(owner)
    return post


@pytest.mark.parametrize(("first", "labels"), [("１ウ", "1ウ 2オ 2ウ"), ("付9", "付9 付10 付11"), ("3r", "3r 3v 4r")])
def test_pages_are_labelled_in_a_run(arrange, document, first, labels):
    _cover, *pages = (make_page(document) for _ in range(4))
    assert "with a number" in arrange("label", pages, label="表紙")
    arrange("label", pages, label=first)
    assert [page.label for page in document.pages.all()] == ["", *labels.split()]


def test_documents_are_split_and_joined_with_their_work(client, arrange, document):
    first, original, turned, last = (make_page(document) for _ in range(4))
    Page.objects.filter(pk=original.pk).update(removed_at=timezone.now())
    Page.objects.filter(pk=turned.pk).update(made_from=original)
    import_koji(turned, "別紙")
    arrange("split-off", [turned], title="別紙")
    new = Document.objects.get(title="別紙")
    assert list(Page.with_removed.filter(document=new)) == [original, turned]
    assert client.get(f"/api/v1/lines/?document={new.pk}").json()["results"][0]["text"] == "別紙"
    assert "valid choice" in arrange("transfer", [last], target=make_document(make_collection()).pk)
    arrange("transfer", [last], target=new.pk)
    arrange("join", [], target=new.pk)
    assert (list(new.pages.all()), document.pages.count()) == ([turned, last, first], 0)
