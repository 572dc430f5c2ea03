from django.urls import reverse

from fudeato.portal.forms import CollectionForm
from tests.support.factories import run_jobs
from tests.support.learning import verified_page


def test_settings_offer_only_the_methods_that_suit_the_writing(collection):
    def offered():
        return [name for name, _ in CollectionForm(instance=collection).fields["classifier"].choices]

    assert offered() == ["", "neural"]
    collection.classifier = "binary"
    assert offered() == ["", "neural", "binary"]
    collection.profile, collection.classifier = "ledger", ""
    assert offered() == ["", "neural", "autoassociative"]
    form = CollectionForm(vars(collection) | {"profile": "manuscript", "segmenter": "thinning"}, instance=collection)
    assert "does not suit" in form.errors["segmenter"][0]


def test_an_admin_sees_a_methods_errors_before_switching(client, owner, collection, document):
    address = reverse("learning:trial", args=[collection.pk])
    client.force_login(owner)
    assert "has none yet" in client.get(address).text
    tried = {"page": verified_page(document, 0).pk, "profile": "ledger", "classifier": "autoassociative"}
    client.post(address, tried)
    run_jobs()
    (_, present), (_, other) = client.get(address).context["outcomes"]
    assert present["errors"] < 0.2 * present["characters"] < 0.8 * other["characters"] < other["errors"]
    collection.refresh_from_db()
    assert collection.classifier == ""
    client.post(address, tried | {"switch": ""})
    collection.refresh_from_db()
    assert (collection.profile, collection.classifier) == ("ledger", "autoassociative")
