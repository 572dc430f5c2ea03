import argparse
import os

import pytest

from fudeato.intake import command
from fudeato.library.models import Collection
from fudeato.transcription.models import Glyph
from fudeato_ocr.errors import InputError
from tests.support.factories import unique
from tests.support.importing import CODH_HEADER, names_by_document, pages_of, picture
from tests.support.mock_library import MockLibrary


def run_here(*arguments):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args([*map(str, arguments), "--collection", "Letters"]))


def test_a_folder_and_an_address_are_imported_and_read(live, tmp_path):
    name, images = unique("Letters"), tmp_path / "book" / "images"
    images.mkdir(parents=True)
    for number in (1, 2, 10):
        (images / f"{number}.png").write_bytes(picture(number, (300, 400)))
    (images / "3.png").touch()
    (images / "loop").symlink_to(images)
    (images.parent / "b_coordinate.csv").write_text(CODH_HEADER + "U+81EA,1,40,10,B1,C1,10,12\n")
    with MockLibrary() as library:
        address = library.manifest([{"id": library.serve("/a.png", picture(size=(300, 400)))}])
        ended = live.run("import", images.parent, address, "--collection", name, "--verified")
    collection = Collection.objects.get(name=name)
    assert (ended.returncode, ended.stderr) == (1, "book/images/3.png: The file is empty. Copy or save it again.\n")
    assert "4 new, 0 already there, 1 with a transcription. Failed: 1." in ended.stdout
    assert names_by_document(collection) == {"本": ["a.png"], "book": ["1.png", "2.png", "10.png"]}
    assert "unread" not in {page.progress.status for page in pages_of(collection)}
    assert Glyph.objects.of_collection(collection.pk).verified().get().text == "自"

    (images / "3.png").unlink()
    again = live.run("import", images, "--collection", name)
    assert (again.returncode, "0 new, 3 already there" in again.stdout) == (0, True)


def test_without_a_worker_it_says_so_and_makes_nothing(database, tmp_path, monkeypatch):
    monkeypatch.setattr(command.presence, "is_up", lambda part: False)
    (tmp_path / "1.png").write_bytes(picture())
    with pytest.raises(InputError, match="No worker takes the transfers queue"):
        run_here(tmp_path)
    assert not Collection.objects.exists()


def test_a_source_without_files_is_named(tmp_path):
    with pytest.raises(InputError, match="lost: there is no such file"):
        run_here(tmp_path / "lost")
    (tmp_path / "Thumbs.db").touch()
    with pytest.raises(InputError, match="holds no pages"):
        run_here(tmp_path)


def test_a_shift_jis_name_on_the_disk_is_read():
    assert command._decoded(os.fsdecode("表紙.png".encode("cp932"))) == "表紙.png"
