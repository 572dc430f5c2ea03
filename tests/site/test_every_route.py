"""Walks every route with every role, in a private collection. A route that is not listed here fails the test."""

from collections import defaultdict
from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from fudeato.accounts.models import Site, Token, User
from fudeato.corpus.models import Export, Release
from fudeato.corpus.start_export import start_export, start_release
from fudeato.intake.models import Import
from fudeato.jobs.models import Job
from fudeato.learning.models import Embedding, Lexicon, TrainingRun
from fudeato.learning.versions import active_version
from fudeato.library.hiding import hide_document, hide_pages
from fudeato.library.models import Collection, Document, Page
from tests.support.corpora import export, transcribe
from tests.support.factories import can_sign_in, run_jobs, unique
from tests.support.learning import snapshot_now

SECRET = "秘蔵"
CAST = ("anonymous", "outsider", "researcher", "volunteer", "curator", "owner", "site_admin")

# The least of the cast who may use it -> route names, each with the things that its address takes.
ROUTES = {
    "anonymous": """
        healthz  set_language  portal:home  portal:invitation(code)  transcription:leaderboard
        library:image_service(page)  portal:about  portal:terms  portal:logo
        corpus:robots  corpus:sitemap  corpus:sitemap_part(one)
        account_login  account_logout  account_signup  account_inactive  account_confirm_email(word)
        account_email_verification_sent  account_reset_password  account_reset_password_done
        account_reset_password_from_key(word,word)  account_reset_password_from_key_done  account_confirm_login_code
        corpus:search  corpus:dictionary  corpus:similar_to_crop
        corpus:api_index  corpus:api_schema  corpus:api_docs
        corpus:collection-list  corpus:document-list  corpus:page-list  corpus:line-list  corpus:glyph-list
        corpus:search-list  corpus:export-list  corpus:release-list  corpus:lexicon-list  corpus:job-list
        corpus:tag-list  corpus:model-list  corpus:model-detail(model)""",
    "outsider": """
        accounts:settings  accounts:tokens  accounts:delete  account_email  account_change_password
        account_set_password  account_reauthenticate  account_request_reauthentication_code
        account_confirm_reauthentication_code
        transcription:notices  transcription:guide_seen  transcription:decisions  transcription:koji
        teaching:home  teaching:next_line  teaching:corrections
        corpus:glyph-similar-to-crop""",
    "researcher": """
        portal:collection(collection)  portal:document(document)  library:image_info(page)
        library:image(page,full,max,zero,default,jpg)  portal:catalogue_file(collection,csv)
        corpus:read_page(page)  corpus:read_document(document)
        transcription:editor(page)  transcription:transcription(page)  transcription:history(page)
        transcription:comments(page)  transcription:examples(page)  transcription:release(page)
        tags:page(page)  tags:index(collection)  tags:entry(collection)  corpus:ledger_file(document,csv)
        learning:likeness(collection)  teaching:line(line)
        corpus:downloads(collection)  corpus:new_export(collection)  corpus:release(collection,one)
        corpus:checksums(collection,one)  corpus:download(export)  corpus:similar(glyph)
        corpus:iiif_collection(collection)  corpus:iiif_manifest(document)  corpus:iiif_text(page)
        corpus:collection-detail(collection)  corpus:document-detail(document)  corpus:page-detail(page)
        corpus:line-detail(line)  corpus:glyph-detail(glyph)  corpus:glyph-crop(glyph)  corpus:glyph-similar(glyph)
        corpus:export-detail(export)  corpus:export-download(export)  corpus:release-detail(release)
        corpus:lexicon-detail(lexicon)""",
    "volunteer": """
        transcription:lease(page)  transcription:next_page(collection)  teaching:ask(page)
        transcription:characters(collection)  transcription:grid(collection)  transcription:grid_glyphs(collection)
        learning:candidates(page)  learning:split(page)  learning:redecode(page)  learning:read(page)""",
    "curator": """
        portal:dashboard(collection)  transcription:disputes(collection)  corpus:job-detail(job)
        teaching:assignments(collection)  teaching:assignment(assignment)  teaching:new_group(collection)
        teaching:group(collection,group)  tags:change(collection)""",
    "owner": """
        portal:collection_settings(collection)  portal:delete_collection(collection)  portal:new_document(collection)
        portal:members(collection)  portal:change_member(collection,person)  portal:invite(collection)
        portal:withdraw_invitation(invitation)  portal:document_settings(document)  portal:arrange(document)
        portal:change_pages(document)  portal:reverse_order(document)  portal:split(page)  portal:change_job(job)
        learning:lexicons(collection)  learning:lexicon(lexicon)  learning:engines(collection)
        learning:collection_model(collection)  learning:trial(collection)
        intake:contribute(collection)
        intake:import(collection)  intake:begin(collection)  intake:stop(batch)  intake:retry(batch)
        intake:division(division)  intake:catalogue(collection)  portal:change_hiding(document)
        corpus:new_release(collection)  corpus:collection-imports(collection)""",
    "site_admin": """
        transcription:profile(person)
        portal:site_settings
        metrics  portal:new_collection  portal:site_jobs  portal:people  portal:change_person(person)
        accounts:revoke_token(token)  intake:upload(batch)  intake:start(batch)
        learning:models  learning:upload  learning:version(model)  learning:activate(model)  learning:download(model)
        learning:start  learning:cancel  learning:run(run)  learning:snapshot(run)""",
    "no one": "accounts:first_admin(word)  corpus:api_unknown",
}


def listed_routes():
    for least, text in ROUTES.items():
        for entry in text.split():
            name, _, things = entry.rstrip(")").partition("(")
            yield name, least, things.split(",") if things else []


def route_names(resolver, prefix=""):
    for pattern in resolver.url_patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern, f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix)
        else:
            yield prefix + str(pattern.name)


def test_every_route_is_listed():
    assert sorted(set(route_names(get_resolver())) ^ {name for name, *_ in listed_routes()}) == []


@pytest.fixture
def things(collection, document, page, owner, site_admin, reviewer):
    Collection.objects.update(name=SECRET, visibility="private")
    collection.refresh_from_db()
    document.title = SECRET
    document.save()
    glyph, model = transcribe(page, [SECRET]).glyphs.get(), active_version()
    place = {"page": page, "collection": collection, "box": list(glyph.box)}
    Embedding.objects.create(glyph=glyph, model=model, vector=[1] * 256, text=glyph.text, **place)
    export, release = start_export(owner, collection, "text", ""), start_release(owner, collection, ["text"], "")
    run_jobs()
    Site.objects.create(logo=page.pyramid.name)
    elsewhere = Collection.objects.create(name="Open")
    rows = {
        "collection": collection, "document": document, "page": page, "glyph": glyph, "line": glyph.line,
        "export": export, "release": release, "job": export.job, "model": model, "person": reviewer,
        "lexicon": Lexicon.objects.create(collection=collection, name=SECRET, rows=[], row_count=0, in_use=True),
        "invitation": collection.invitations.create(),
        "batch": Import.objects.create(collection=collection, created_by=site_admin, language="en"),
        "token": Token.objects.create(user=site_admin, name="n", scopes=[], digest="d"),
        "run": TrainingRun.objects.create(snapshot=snapshot_now().record(unique("snapshots/run"))),
    }  # fmt: skip
    rows["group"] = collection.study_groups.create(name="Class")
    rows["assignment"] = collection.assignments.create(tutor=owner, title="Week", due="2030-01-01", group=rows["group"])
    rows["assignment"].pages.add(page)
    rows["group"].members.set(User.objects.all())
    rows["division"] = rows["batch"].divisions.create(document=document, name=SECRET, parts=[[page.pk, SECRET]])
    words = {"word": "x", "zero": 0, "one": 1, "code": elsewhere.invitations.create().code}
    return {name: row.pk for name, row in rows.items()} | words


def methods_for(address):
    return ("get", "post", "put", "patch", "delete") if address.startswith(("/api/", "/imports/")) else ("get", "post")


def attempt(client, method, address):
    """Returns whether the visitor got in, and what they saw. Nothing that the request did is kept."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        answer = getattr(client, method)(address)
        seen = b"" if answer.streaming else answer.content
        transaction.set_rollback(True)
    client.cookies = cookies
    is_sent_to_sign_in = answer.get("Location", "").startswith("/accounts/login/?next=")
    return answer.status_code not in (401, 403, 404, 405) and not is_sent_to_sign_in, seen


@pytest.mark.parametrize("role", CAST)
def test_each_role_reaches_its_routes_and_no_others(role, request, things, client):
    if role != "anonymous":
        client.force_login(can_sign_in(request.getfixturevalue(role)))
    faults = defaultdict(list)
    for name, least, needs in listed_routes():
        address = (
            "/api/v1/x/" if name == "corpus:api_unknown" else reverse(name, args=[things.get(n, n) for n in needs])
        )
        address += "?text=a" if name == "transcription:grid" else ""
        tries = [attempt(client, method, address) for method in methods_for(address)]
        is_allowed = least in CAST[: CAST.index(role) + 1]
        if any(got_in for got_in, _ in tries) != is_allowed:
            faults["shut out of" if is_allowed else "let into"].append(name)
        if role in CAST[:2] and any(SECRET.encode() in seen for _, seen in tries):
            faults["saw the secret in"].append(name)
    assert not faults, str(dict(faults))


def test_a_form_without_its_csrf_token_is_refused(volunteer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(volunteer)
    for name in ("accounts:settings", "transcription:decisions", "corpus:export-list"):
        assert client.post(reverse(name), {}, "application/json").status_code == 403


@pytest.mark.parametrize("hidden", ["page", "document"])
@pytest.mark.parametrize("role", CAST[:5])
def test_what_is_hidden_is_seen_on_no_route(role, hidden, request, things, client, owner, document, page):
    Collection.objects.filter(name=SECRET).update(name="Shown", visibility="public")
    Lexicon.objects.update(name="Words")
    Release.objects.update(citation="Shown")
    Job.objects.update(title="Work")
    Export.objects.update(file_name="export.zip")
    Document.objects.update(title=SECRET if hidden == "document" else "Shown")
    Page.objects.update(label=SECRET)
    if role != "anonymous":
        client.force_login(can_sign_in(request.getfixturevalue(role)))
    closed = {"page", "glyph", "line", "export", hidden}
    queries = ("", f"?q={SECRET[0]}", "?changed_since=2000-01-01T00:00:00Z")

    def leaks():
        for name, _least, needs in listed_routes():
            if name in ("corpus:api_unknown", "library:image_service", "corpus:api_schema"):
                continue
            address = reverse(name, args=[things.get(n, n) for n in needs])
            for query in queries if name.endswith(("-list", "search", "dictionary")) else [""]:
                got_in, seen = attempt(client, "get", address + query)
                if (got_in and closed & set(needs)) or SECRET.encode() in seen:
                    yield name

    assert {"corpus:read_page", "library:image", "corpus:download", "corpus:glyph-list"} <= set(leaks())
    hide_document(owner, document) if hidden == "document" else hide_pages(owner, document, [page.pk])
    assert list(leaks()) == []
    since = f"/api/v1/glyphs/?changed_since=2000-01-01T00:00:00Z&character={SECRET}"
    assert client.get(since).json()["results"] == []


def test_what_is_hidden_trains_and_exports_nothing_until_it_is_shown(things, client, owner, document, page, tmp_path):
    def is_used():
        snapshot, folder = snapshot_now(), export(document.collection, "koji", tmp_path / unique("export"))
        return [page in snapshot.training | snapshot.test, page.stem in {path.stem for path in folder.iterdir()}]

    Collection.objects.update(visibility="public")
    client.force_login(owner)
    change = reverse("portal:change_hiding", args=[document.pk])
    client.post(reverse("portal:change_pages", args=[document.pk]), {"action": "hide", "pages": page.pk})
    for action in ("hide", "show"):
        client.post(change, {"action": action})
        client.post(reverse("portal:change_pages", args=[document.pk]), {"action": "restore", "pages": page.pk})
        assert is_used() == [False, False]
        assert SECRET in client.get(page.get_absolute_url()).text
    client.post(change, {"action": "show-pages", "page": page.pk})
    assert is_used() == [True, True]
    client.logout()
    assert client.get(reverse("corpus:download", args=[things["export"]])).status_code == 200
