"""A closed collection leaks through no route of this app. A member's answers show that each route had it to give."""

import pytest
from django.test import Client
from django.urls import reverse

from fudeato.corpus import urls
from fudeato.corpus.api.urls import router
from fudeato.corpus.start_export import start_export, start_release
from fudeato.learning.models import Embedding, Lexicon, ModelVersion
from fudeato.library.models import Collection, Membership
from tests.support.corpora import bearer, transcribe
from tests.support.factories import make_page, run_jobs

SECRET = "秘"
WITHOUT_COLLECTIONS = {"api_index", "api_schema", "api_docs", "api_unknown"}
# They list what a visitor without an account may read, whoever asks.
FOR_SEARCH_ENGINES = {"robots", "sitemap", "sitemap_part"}
# These share the query of the routes that start from a glyph, and need a worker.
FROM_A_CROP = {"similar_to_crop", "glyph-similar-to-crop"}


@pytest.fixture
def secrets(collection, document, owner):
    page = make_page(document, name=f"{SECRET}.png")
    collection.name, collection.visibility, document.title = SECRET, "private", SECRET
    collection.save()
    document.save()
    glyph, public_glyph = transcribe(page, SECRET).glyphs.get(), transcribe(make_page(), "公").glyphs.get()
    page.glyphs.update(spans=[{"id": "name", "kind": "person"}])
    export, release = start_export(owner, collection, "text", ""), start_release(owner, collection, ["text"], "")
    run_jobs()
    lexicon = Lexicon.objects.create(collection=collection, name=SECRET, rows=[], row_count=0, in_use=True)
    model = ModelVersion.objects.create(name="m", file="m.zip", is_active=True, card={"data": [SECRET]})
    for each in (glyph, public_glyph):
        place = {"page": each.page, "collection": each.collection, "box": list(each.box)}
        Embedding.objects.create(glyph=each, model=model, vector=[1] * 256, text=each.text, **place)
    hidden = [
        ("collection-detail downloads iiif_collection", collection.pk),
        ("release checksums", collection.pk, 1),
        ("document-detail iiif_manifest read_document", document.pk),
        ("page-detail iiif_text read_page", page.pk),
        ("ledger_file", document.pk, "csv"),
        ("line-detail", glyph.line_id),
        ("glyph-detail glyph-crop glyph-similar similar", glyph.pk),
        ("export-detail export-download download", export.pk),
        ("release-detail", release.pk),
        ("lexicon-detail", lexicon.pk),
        ("job-detail", export.job_id),
    ]
    filtered = [("glyph-similar similar", public_glyph.pk), ("model-detail", model.pk)]
    filtered += [(f"{name}-list",) for _, _, name in router.registry] + [("search dictionary",)]
    return addresses(hidden), addresses(filtered)


def addresses(routes):
    return {name: reverse(f"corpus:{name}", args=ids) for names, *ids in routes for name in names.split()}


def signed_in(user):
    client = Client()
    if user:
        client.force_login(user)
    return client


def mentions_it(client, name, address):
    queries = [{"q": SECRET}] if name.startswith("search") else [{}, {"q": SECRET}] if name == "dictionary" else [{}]
    queries += [{"changed_since": "2000-01-01T00:00Z"}] if name in ("page-list", "line-list", "glyph-list") else []
    answers = [client.get(address, query) for query in queries]
    assert {answer.status_code for answer in answers} == {200}, name
    if name in ("search", "dictionary"):  # They repeat the query.
        return any(SECRET in answer.text for answer in answers[:-1]) or "/iiif/" in answers[-1].text
    return any(SECRET in answer.text for answer in answers)


def test_no_route_gives_it_away(secrets, collection, owner, outsider, site_admin):
    hidden, filtered = secrets
    posted = {"new_export", "new_release", "collection-imports"}
    known = {*hidden, *filtered, *posted, *WITHOUT_COLLECTIONS, *FROM_A_CROP, *FOR_SEARCH_ENGINES}
    assert {route.name for route in urls.urlpatterns} == known

    member, everything = signed_in(owner), signed_in(site_admin)
    assert {name for name, address in hidden.items() if member.get(address).status_code != 200} == set()
    assert {name for name, address in filtered.items() if not mentions_it(everything, name, address)} == set()

    Membership.objects.filter(user=owner).update(blocked=True)
    for client, visibility in ((signed_in(None), "private"), (member, "private"), (signed_in(outsider), "members")):
        Collection.objects.filter(pk=collection.pk).update(visibility=visibility)
        assert {name for name, address in hidden.items() if client.get(address).status_code != 404} == set()
        assert {name for name, address in filtered.items() if mentions_it(client, name, address)} == set()

    client, token = signed_in(outsider), bearer(outsider, "read", "write")
    assert {client.post(reverse(f"corpus:{name}", args=[collection.pk])).status_code for name in posted} == {404}
    for route, more in (("exports", {"format": "text"}), ("releases", {}), ("documents", {"title": "x"})):
        body = {"collection": collection.pk} | more
        assert Client().post(f"/api/v1/{route}/", body, "application/json", headers=token).status_code == 404
