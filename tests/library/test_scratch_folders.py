import os
from pathlib import Path

from django.conf import settings

from fudeato.library.storage import clear_scratch_folders, scratch_folder


def test_a_dead_process_leaves_no_scratch_folder_and_a_live_one_keeps_its_own():
    with scratch_folder() as in_use:
        (left := settings.DATA_FOLDER.cache / "scratch-left").mkdir()
        (left / "half a page.tif").touch()
        for folder in (in_use, left):
            os.utime(folder, (0, 0))
        clear_scratch_folders()
        assert (Path(in_use).exists(), left.exists()) == (True, False)
