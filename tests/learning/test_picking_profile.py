import pytest
from django.urls import reverse

from fudeato.learning.suggest import queue_suggestions
from fudeato.library.models import Collection
from fudeato_ocr.profiles import Profile
from tests.support.factories import make_document, make_page, run_jobs
from tests.support.learning import keep_up, sample_page


@pytest.mark.parametrize(("chosen", "profile"), [("first_pages", "document"), ("manuscript", "manuscript")])
def test_a_new_collection_picks_its_profile_once_from_written_pages_unless_its_admin_chose(
    admin_client, monkeypatch, chosen, profile
):
    shown = []
    monkeypatch.setattr(
        "fudeato.learning.workers.profiles.likely_profile", lambda pages: shown.append(pages) or Profile.DOCUMENT
    )
    fields = {"name": "村方", "visibility": "public", "review_policy": "two_people", "profile": chosen}
    admin_client.post(reverse("portal:new_collection"), fields)
    document = make_document(Collection.objects.get())
    for add_page in (make_page, lambda document: sample_page(document, 0)):
        assert Collection.objects.get().profile == "manuscript"
        queue_suggestions(add_page(document))
        run_jobs()
        keep_up()
    keep_up()
    form = admin_client.get(reverse("portal:collection_settings", args=[document.collection_id])).context["form"]
    assert form["profile"].value() == profile
    assert [len(pages) for pages in shown] == ([1] if chosen == "first_pages" else [])
