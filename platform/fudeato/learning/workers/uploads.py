"""Checks an uploaded model by loading it and reading with it."""

from pathlib import Path

import numpy as np
from django.core.files.storage import default_storage

from fudeato.jobs.running import Result
from fudeato.learning import archives
from fudeato.learning.models import Origin
from fudeato.learning.versions import register
from fudeato.library.storage import local_path, scratch_folder
from fudeato_ocr.errors import ModelError
from fudeato_ocr.page import Box
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ClassifierName, Profile, ReadOptions


def accept_upload(stored_name: str) -> Result:
    if not default_storage.exists(stored_name):
        raise ModelError("The uploaded file is gone. Upload it again.")
    with scratch_folder() as scratch:
        folder = Path(scratch) / "upload"
        try:
            archives.unpack(local_path(stored_name), folder)
            _try_out(Reader.load(folder))
        except ModelError:
            default_storage.delete(stored_name)
            raise
        version = register(folder, Origin.UPLOADED)
    default_storage.delete(stored_name)
    return {"version": version.pk, "name": version.name}


def _try_out(reader: Reader) -> None:
    """Some parts are unpacked only when a profile needs them, and a bad one must fail here, not on a page."""
    strokes = np.full((300, 80, 3), 235, np.uint8)
    strokes[20:280:12, 20:60] = strokes[20:280, 38:42] = 20
    try:
        for profile in Profile:
            reader.read(strokes, ReadOptions(profile))
        for classifier in ClassifierName:
            reader.classify(strokes, [Box(20, 20, 40, 40)], ReadOptions(classifier=classifier))
    except (ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise ModelError(f"The model loads, but cannot read: {str(error)[:300]}") from error
