import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fudeato.learning import backlog
from fudeato.learning.models import Lexicon
from fudeato.learning.stamps import current_stamp
from fudeato.learning.suggest import queue_suggestions
from fudeato.learning.workers.readers import options_for
from tests.support.factories import run_jobs

TABLE = "国,郡,村\r\n相模国,高座郡,国分村\r\n相模国,高座郡,<b>大谷村\r\n"


@pytest.fixture
def send(client, owner, collection):
    client.force_login(owner)
    address = reverse("learning:lexicons", args=[collection.pk])
    return lambda data: client.post(address, {"file": SimpleUploadedFile("村.csv", data)}, follow=True)


def test_a_lexicon_is_previewed_then_used_then_removed(send, client, collection):
    preview = send(TABLE.encode("cp932")).text
    assert "<td>国分村</td>" in preview
    assert "&lt;b&gt;大谷村" in preview
    assert options_for(collection).lexicon is None

    address = Lexicon.objects.get().get_absolute_url()
    assert "村.csv" in client.post(address, {"action": "use"}, follow=True).text
    assert "国分村" in options_for(collection).lexicon.words
    client.post(address, {"action": "remove"})
    assert options_for(collection).lexicon is None


def test_a_new_lexicon_has_pages_read_again(send, client, collection, page):
    queue_suggestions(page)
    run_jobs()
    send(TABLE.encode())
    assert not list(backlog.other_stale_pages(collection.pk, current_stamp(collection)))
    client.post(Lexicon.objects.get().get_absolute_url(), {"action": "use"})
    assert list(backlog.other_stale_pages(collection.pk, current_stamp(collection))) == [page]


@pytest.mark.parametrize(("data", "cause"), [(b"", "is empty"), ("国,郡\n".encode(), "no words")])
def test_a_bad_file_is_refused_with_the_cause(send, data, cause):
    assert cause in send(data).text
    assert not Lexicon.objects.exists()


def test_only_the_collections_admins_manage_lexicons(send, client, curator, collection):
    send(TABLE.encode())
    client.force_login(curator)
    assert client.get(reverse("learning:lexicons", args=[collection.pk])).status_code == 403
    assert client.post(Lexicon.objects.get().get_absolute_url(), {"action": "remove"}).status_code == 403
