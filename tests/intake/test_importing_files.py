import unicodedata
import zipfile
from datetime import timedelta
from pathlib import PurePosixPath

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from django.utils import timezone

from fudeato.intake import import_files, limits, tasks
from fudeato.intake.models import Import
from fudeato.intake.names import natural_order
from fudeato.intake.sample_collection import add_sample_collection
from fudeato.intake.uploads import imports_with_stale_uploads
from fudeato.jobs import queueing
from fudeato.jobs.broker import app
from fudeato.jobs.models import Job
from fudeato.learning.suggest import reading_jobs
from fudeato_ocr.errors import InputError
from tests.support.factories import make_document
from tests.support.importing import (
    archive,
    bring_in,
    failures_of,
    names_by_document,
    pages_of,
    picture,
    queue_files,
    run_import,
)


def is_stored(batch):
    return default_storage.exists(f"imports/{batch.pk}")


@pytest.mark.parametrize(
    "names",
    [
        "1.jpg 1-2.jpg 1a.jpg 2.jpg 10.jpg",
        "p１.jpg p2.JPG P３.jpg p１０.jpg",
        "1r.tif 1v.tif 2r.tif 10r.tif",
        "1オ.jpg 1ウ.jpg 2オ.jpg",
        "一丁表.jpg 一丁裏.jpg 二丁表.jpg 十丁表.jpg 二十一丁表.jpg",
        "巻上/9.jpg 巻中/2.jpg 巻下/1.jpg",
    ],
)
def test_natural_order(names):
    paths = [PurePosixPath(name) for name in names.split()]
    backwards = paths[::-1]
    assert sorted(backwards, key=natural_order) == paths


def test_pages_come_in_order_and_wait_to_be_read(collection):
    batch = bring_in(collection, {"巻1/10.png": picture(1), "巻1/2.PNG": picture(2), "巻2/[a] (1).png": picture(3)})
    assert names_by_document(collection) == {"巻1": ["2.PNG", "10.png"], "巻2": ["[a] (1).png"]}
    assert (batch.job.state, batch.job.done, batch.job.total) == ("done", 3, 3)
    assert reading_jobs(page.pk for page in pages_of(collection)).count() == 3
    assert not is_stored(batch)


def test_a_bad_file_fails_alone_with_its_name_and_cause(collection):
    whole = picture(size=(900, 900), kind="JPEG")
    files = {
        "empty.jpg": b"",
        "text.jpg": b"hello",
        "cut.jpg": whole[: len(whole) // 2],
        "a.docx": b"PK",
        "ok.jpg": whole,
    }
    batch = bring_in(collection, files | {"cut.zip": archive({"1.png": picture()})[:-30]})
    causes = failures_of(batch)
    assert [page.name for page in pages_of(collection)] == ["ok.jpg"]
    assert causes.pop("empty.jpg") == "The file is empty. Copy or save it again."
    assert {name: cause[:12] for name, cause in causes.items()} == {
        "text.jpg": "Not an image",
        "a.docx": "The Word fil",
        "cut.jpg": "The file is ",
        "cut.zip": "The ZIP is d",
    }
    assert len(batch.job.result["failures"]) == 5


def test_nothing_but_bad_files_fails_the_job_and_leaves_no_document(collection):
    batch = bring_in(collection, {"book/1.jpg": b""})
    assert (batch.job.state, batch.job.error) == ("failed", "book/1.jpg: The file is empty. Copy or save it again.")
    assert not collection.documents.exists()


def test_the_same_import_again_adds_only_what_was_missing_in_its_place(collection):
    files = {f"book/{number}.png": picture(number) for number in range(1, 5)}
    bring_in(collection, files | {"book/2.png": b"", "book/3.png": b""})
    collection.documents.update(title="Renamed")
    again = bring_in(collection, files)
    assert names_by_document(collection) == {"Renamed": ["1.png", "2.png", "3.png", "4.png"]}
    assert (again.job.result["pages"], again.job.result["new_pages"]) == (4, 2)


def test_files_of_several_pages(collection):
    bring_in(collection, {"book.pdf": picture(kind="PDF", frames=2), "leaves.tif": picture(kind="TIFF", frames=2)})
    assert names_by_document(collection) == {
        "book": ["book_0001.pdf", "book_0002.pdf"],
        collection.name: ["leaves_0001.tif", "leaves_0002.tif"],
    }


def test_a_chosen_or_named_document_takes_every_page(collection, document):
    bring_in(collection, {"a/1.png": picture(1), "b/1.png": picture(2)}, document=document)
    bring_in(collection, {"a/2.png": picture(3)}, title=document.title)
    bring_in(collection, {"a/3.png": picture(4)}, title="New")
    assert names_by_document(collection) == {document.title: ["1.png", "1.png", "2.png"], "New": ["3.png"]}


def test_zip_names_are_kept_however_they_were_written(collection):
    shift_jis, decomposed = "本/表紙ソ.png".encode("cp932"), unicodedata.normalize("NFD", "がく.png")
    stand_in = "x" * len(shift_jis)
    junk = {
        "__MACOSX/本/._がく.png": b"\0",
        "本/Thumbs.db": b"\0",
        "本/.DS_Store": b"\0",
        "本/README.txt": b"hi",
        "本/": b"",
    }
    packed = archive({stand_in: picture(1), f"本/{decomposed}": picture(2), "本\\\ufa19.png": picture(3)} | junk)
    batch = bring_in(collection, {"本.zip": packed.replace(stand_in.encode(), shift_jis)})
    assert names_by_document(collection) == {"本": [decomposed, "\ufa19.png", "表紙ソ.png"]}
    assert failures_of(batch) == {}


def test_a_path_that_leaves_its_folder_is_refused(collection):
    names = ["../up.png", "/root.png", "a\\..\\..\\up.png", "C:\\drive.png"]
    batch = bring_in(collection, {"a.zip": archive(dict.fromkeys([*names, "1.png"], picture())), "../b.png": picture()})
    assert [cause[:27] for cause in failures_of(batch).values()] == ["The path leaves its folder."] * 5
    assert names_by_document(collection) == {"a": ["1.png"]}


def test_archives_that_cannot_be_unpacked_say_why(collection, monkeypatch):
    monkeypatch.setattr(limits, "HARMLESS_EXPANDED_BYTES", 10**6)
    monkeypatch.setattr(limits, "MAX_ARCHIVE_INDEX_BYTES", 1000)
    locked = bytearray(archive({"1.png": picture()}))
    locked[locked.rindex(b"PK\x01\x02") + 8] |= 1
    files = {"bomb.zip": archive({"1.tif": bytes(10**7)}), "outer.zip": archive({"in.zip": archive({})})}
    files |= {"locked.zip": bytes(locked), "many.zip": archive(dict.fromkeys(map(str, range(50)), b""))}
    assert failures_of(bring_in(collection, files)) == {
        "bomb.zip": "The ZIP expands to more than 100 times its size. Unpack it first.",
        "outer.zip/in.zip": "A ZIP inside a ZIP is not unpacked. Import it by itself.",
        "locked.zip": "The ZIP needs a password. Save a copy without one.",
        "many.zip": "The ZIP holds too many files. Import it in parts.",
    }


def test_a_damaged_member_fails_alone(collection):
    packed = bytearray(archive({"1.png": picture(1), "2.png": picture(2)}, zipfile.ZIP_STORED))
    packed[60] ^= 0xFF
    assert failures_of(bring_in(collection, {"a.zip": bytes(packed)})) == {
        "a.zip/1.png": "The ZIP is damaged or cut short. Copy or pack it again."
    }
    assert names_by_document(collection) == {"a": ["2.png"]}


def test_too_many_pages_are_refused_before_any_is_added(collection):
    batch = bring_in(collection, {"a.zip": archive({f"{number}.png": b"" for number in range(10_001)})})
    assert batch.job.error == "This import has more than 10,000 pages. Import it in parts."
    assert (pages_of(collection), failures_of(batch), is_stored(batch)) == ([], {}, False)


def test_too_large_a_file_is_refused_unread(collection, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UPLOAD_BYTES", limits.MEGABYTE)
    batch = bring_in(collection, {"big.tif": bytes(limits.MEGABYTE + 1), "1.png": picture()})
    assert failures_of(batch) == {"big.tif": "The file is larger than the limit of 1 MB. Divide or reduce it."}


class Killed(BaseException):
    pass


def run_until_killed(batch, name, monkeypatch):
    """Leaves the rows as a worker does that dies inside a decoder, and as recovery then finds them."""
    add_page, left = import_files.add_page, []

    def die(document, file, given, **options):
        if given == name:
            left.append(Import.objects.get(pk=batch.pk).working_on)
            raise Killed
        return add_page(document, file, given, **options)

    with monkeypatch.context() as patch:
        patch.setattr(import_files, "add_page", die)
        with pytest.raises(Killed):
            run_import(batch)
    Import.objects.filter(pk=batch.pk).update(working_on=left[0])
    Job.objects.filter(pk=batch.job_id).update(state="queued")


@pytest.mark.parametrize(("deaths", "kept"), [(1, ["1.png", "2.png", "3.png"]), (2, ["1.png", "3.png"])])
def test_an_import_resumes_after_a_crash_and_gives_up_a_file_that_kills_twice(collection, monkeypatch, deaths, kept):
    batch = queue_files(collection, {"0.png": b""} | {f"{number}.png": picture(number) for number in (1, 2, 3)})
    for _ in range(deaths):
        run_until_killed(batch, "2.png", monkeypatch)
    result = run_import(batch).job.result
    assert [page.name for page in pages_of(collection)] == kept
    assert (result["new_pages"], len(result["failures"])) == (len(kept), deaths)
    assert Job.objects.filter(kind="learning.read_page").count() == len(kept)


def test_a_stopped_import_keeps_its_files_for_a_while(collection):
    retried, forgotten = (queue_files(collection, {"1.png": picture(shade)}) for shade in (1, 2))
    for batch in (retried, forgotten):
        queueing.cancel(batch.job)
    assert forgotten.pk not in imports_with_stale_uploads()
    long_ago = timezone.now() - timedelta(days=4)
    Import.objects.update(created_at=long_ago)
    Job.objects.update(finished_at=long_ago)
    queueing.retry(retried.job)
    tasks.find_stale_uploads()
    app.tasks["intake.remove_uploads"].run(Job.objects.get(kind="intake.remove_uploads").pk)
    assert (is_stored(retried), is_stored(forgotten)) == (True, False)
    assert run_import(retried).pages.count() == 1


def test_files_travel_through_a_storage_that_is_no_folder(collection, settings):
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "django.core.files.storage.InMemoryStorage"}}
    batch = bring_in(collection, {"a.zip": archive({"1.png": picture(1)}), "2.png": picture(2)})
    assert (batch.pages.count(), is_stored(batch)) == (2, False)


def test_only_an_admin_imports_and_only_into_the_collection(collection, curator, owner):
    with pytest.raises(PermissionDenied):
        queue_files(collection, {"1.png": picture()}, curator)
    with pytest.raises(InputError, match="another collection"):
        queue_files(collection, {"1.png": picture()}, owner, document=make_document())
    with pytest.raises(InputError, match="Choose files"):
        queue_files(collection, {}, owner)


def test_the_sample_collection_is_made_once_and_says_what_it_is(database):
    collection = add_sample_collection()
    assert add_sample_collection() == collection
    assert run_import(collection.imports.get()).pages.count() == 3
    assert "composed" in collection.description
    assert "合成" in collection.description
