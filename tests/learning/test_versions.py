import io
import pickle
import shutil
import zipfile
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction
from django.urls import reverse

from fudeato.learning import archives, versions
from fudeato.learning.models import ModelVersion, Origin
from fudeato.learning.workers.readers import load_model
from tests.support.factories import run_jobs
from tests.support.learning import another_version, shipped_card


@pytest.fixture
def admin_client(client, site_admin):
    client.force_login(site_admin)
    return client


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install():
        shutil.copytree(versions.SHIPPED, tmp_path / "shipped")
        (tmp_path / "shipped/card.json").write_text(shipped_card(name="next"))
        monkeypatch.setattr(versions, "SHIPPED", tmp_path / "shipped")
        versions._shipped_digest.cache_clear()
        return versions.install_shipped()

    yield install
    versions._shipped_digest.cache_clear()


def model_zip(changes, folder=""):
    files = {path.name: path.read_bytes() for path in versions.SHIPPED.iterdir()} | changes
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            if content is not None:
                archive.writestr(folder + name, content)
    return data.getvalue()


def upload(client, data):
    client.post(reverse("learning:upload"), {"file": SimpleUploadedFile("model.zip", data)})
    run_jobs()
    return client.get(reverse("learning:models")).text


def test_the_database_allows_one_active_model(database):
    with pytest.raises(IntegrityError), transaction.atomic():
        ModelVersion.objects.filter(pk=another_version().pk).update(is_active=True)


def test_a_new_release_replaces_the_shipped_model_and_keeps_the_old_one(database, next_release, site_admin):
    old = versions.active_version()
    assert next_release() == versions.active_version() != old
    versions.activate(site_admin, old)
    versions.install_shipped()
    assert versions.active_version() == old
    assert load_model(str(old.file)).card.name == old.card["name"]


def test_a_new_release_leaves_a_trained_model_in_use_and_becomes_the_next_runs_base(database, next_release, site_admin):
    trained = another_version()
    ModelVersion.objects.filter(pk=trained.pk).update(origin=Origin.TRAINED, base=versions.active_version())
    versions.activate(site_admin, trained)
    newer = next_release()
    assert (versions.active_version(), versions.training_base()) == (trained, newer)


def test_a_downloaded_model_loads_on_another_site_and_waits_to_be_chosen(admin_client):
    original = another_version()
    data = b"".join(admin_client.get(reverse("learning:download", args=[original.pk])).streaming_content)
    ModelVersion.objects.filter(pk=original.pk).delete()
    default_storage.delete(str(original.file))
    assert original.name in upload(admin_client, data)
    assert not ModelVersion.objects.get(digest=original.digest, origin=Origin.UPLOADED).is_active


def test_a_folder_zipped_by_hand_unpacks_to_the_same_model(tmp_path):
    (tmp_path / "a.zip").write_bytes(
        model_zip({".DS_Store": b"x", "../._card.json": b"x", "run.py": b"x"}, "my model/")
    )
    archives.unpack(tmp_path / "a.zip", tmp_path / "out")
    assert archives.digest_of(tmp_path / "out") == archives.digest_of(versions.SHIPPED)
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".json", ".safetensors"}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"not a model", "no ZIP file"),
        (lambda: model_zip({})[:100_000], "cut short"),
        (lambda: model_zip({"card.json": None}), "exactly one card.json"),
        (lambda: model_zip({"card.json": '{"architectures": []}'}), "another format"),
        (lambda: model_zip({"card.json": shipped_card(version=99)}), "model format 99"),
        (lambda: model_zip({"detector.safetensors": None}), "detector.safetensors is missing"),
    ],
)
def test_a_damaged_or_foreign_file_is_refused_with_the_cause(admin_client, make, cause):
    assert cause in upload(admin_client, make())
    assert ModelVersion.objects.get().origin == Origin.SHIPPED
    assert default_storage.listdir("models/uploads")[1] == []


def test_pickled_weights_are_refused_and_not_run(admin_client, tmp_path):
    class LeavesAMark:
        def __reduce__(self):
            return Path.touch, (tmp_path / "mark",)

    assert "of another format" in upload(admin_client, model_zip({"detector.safetensors": pickle.dumps(LeavesAMark())}))
    assert not (tmp_path / "mark").exists()


def test_only_the_latest_refused_models_keep_their_files(database):
    for number in range(5):
        ModelVersion.objects.create(name=number, digest=number, origin=Origin.TRAINED, file=f"models/{number}.zip")
    versions.clear_away_refused()
    assert set(ModelVersion.objects.filter(file="").values_list("name", flat=True)) == {"0", "1"}


@pytest.mark.parametrize(
    "route", ["models", "version", "download", "run", "snapshot", "activate", "start", "cancel", "upload"]
)
def test_a_collections_admin_has_no_say_over_models(client, owner, route):
    client.force_login(owner)
    address = reverse(f"learning:{route}", args=[] if route in ("models", "start", "cancel", "upload") else [1])
    assert client.post(address).status_code == 403
