"""Names are unique, because the tests of the live site share one database."""

import secrets
import tempfile
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.auth.hashers import make_password
from PIL import Image

from fudeato.accounts.models import User
from fudeato.jobs.broker import app
from fudeato.jobs.models import Job, JobState
from fudeato.library.add_page import PageFile, add_page
from fudeato.library.models import Collection, Document, Membership

PASSWORD = "plum rain at dusk"


def unique(name):
    return f"{name}-{secrets.token_hex(3)}"


def make_user(name="user", collection=None, role="volunteer", **fields):
    """Without a password, unless `can_sign_in` is called: hashing one is slow."""
    user = User.objects.create(username=unique(name), password="!", **{"has_seen_guide": True} | fields)
    if collection:
        Membership.objects.create(collection=collection, user=user, role=role)
    return user


def can_sign_in(user):
    user.password = make_password(PASSWORD)
    user.save()
    return user


def make_collection(**fields):
    return Collection.objects.create(**{"name": unique("Letters")} | fields)


def make_document(collection=None, **fields):
    return Document.objects.create(collection=collection or make_collection(), **{"title": "Volume 1"} | fields)


def make_page(document=None, image=None, name=None):
    """From an image file, or blank at 600 by 900. No suggestions are queued."""
    name = name or (image.name if image else unique("page") + ".png")
    return add_page(document or make_document(), PageFile.at(image or _blank_image()), name)[0]


def run_jobs():
    """Runs waiting jobs, and those that they queue, in this process. Tests that use `live` have real workers."""
    app.loader.import_default_modules()
    while job := Job.objects.filter(state=JobState.QUEUED).order_by("pk").first():
        app.tasks[job.kind].run(job.pk)


@cache
def _blank_image():
    path = Path(tempfile.mkdtemp(dir=settings.DATA_FOLDER.root)) / "blank.png"
    Image.new("RGB", (600, 900), (236, 226, 204)).save(path)
    return path
