import pytest
from django.core.files.storage import default_storage
from django.urls import reverse

from fudeato.corpus.start_export import start_release
from fudeato.library.models import Collection
from fudeato.transcription.models import Glyph
from tests.support.corpora import transcribe
from tests.support.factories import make_page, run_jobs
from tests.support.transcribing import Desk, suggest


@pytest.fixture
def delete(client, owner, collection):
    client.force_login(owner)

    def press(name):
        answer = client.post(reverse("portal:delete_collection", args=[collection.pk]), {"name": name}, follow=True)
        run_jobs()
        return answer.text

    return press


def test_a_collection_goes_with_its_work_but_not_with_a_file_that_another_uses(delete, collection, page, volunteer):
    Desk(volunteer, suggest(page, "あい")).confirm_all()
    same_file = make_page()
    delete(collection.name)
    assert list(Collection.objects.all()) == [same_file.document.collection]
    assert not Glyph.with_deleted.exists()
    assert not default_storage.exists(page.pyramid.name)
    assert default_storage.exists(same_file.original.name)


def test_a_wrong_name_or_a_release_stops_it(delete, collection, page, owner):
    assert "Nothing was deleted" in delete("another")
    transcribe(page, "あ")
    start_release(owner, collection, ["text"], "")
    run_jobs()
    assert "may have cited" in delete(collection.name)
    assert collection.documents.get().pages.get() == page
