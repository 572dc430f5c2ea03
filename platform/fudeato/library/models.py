from __future__ import annotations

import secrets
from datetime import datetime, timedelta
from pathlib import PurePosixPath
from typing import Any, ClassVar, NamedTuple

from django.conf import settings
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.library.numbers import number_key
from fudeato_ocr.lexicon.dates import sorting_day


class Visibility(models.TextChoices):
    PUBLIC = "public", _("Public: anyone may read, and anyone who signs up may transcribe")
    READABLE = "readable", _("Public to read: anyone may read, but only members transcribe")
    MEMBERS = "members", _("Members only: its name is listed, but only members see the pages")
    PRIVATE = "private", _("Private: only members know that it exists")


OPEN_TO_READ = (Visibility.PUBLIC, Visibility.READABLE)


class ReviewPolicy(models.TextChoices):
    ONE_PERSON = "one_person", _("One person's word is enough")
    TWO_PEOPLE = "two_people", _("A second person must agree")
    SPOT_CHECK = "spot_check", _("Trusted volunteers are spot-checked; others need a second person")


class Collection(models.Model):
    name = models.CharField(_("Name"), max_length=200, unique=True)
    description = models.TextField(_("Description"), blank=True)
    guidelines = models.TextField(_("Guidelines"), blank=True, help_text=_("Shown beside the editor. Markdown."))
    licence = models.CharField(_("Licence of the transcriptions"), max_length=500, default="CC BY-SA 4.0", blank=True)
    credit = models.TextField(_("Credit"), blank=True)
    visibility = models.CharField(_("Who can see it"), max_length=10, choices=Visibility, default=Visibility.PUBLIC)
    shows_unverified = models.BooleanField(_("The reading view shows unverified text, marked as such"), default=True)
    teaches_site_model = models.BooleanField(
        _("Let the site's model learn from this collection, even if it is not public"),
        default=False,
        db_default=False,
        help_text=_(
            "Public collections always do. The model suggests text in every collection and can be downloaded, "
            "and it holds letter forms and short runs of the text that it learned from."
        ),
    )
    review_policy = models.CharField(_("Review"), max_length=20, choices=ReviewPolicy, default=ReviewPolicy.TWO_PEOPLE)
    spot_check_percent = models.PositiveSmallIntegerField(
        _("Pages spot-checked (%)"), default=20, validators=[MaxValueValidator(100)]
    )
    # The recognition library owns these names. A blank segmenter or classifier means the profile's own.
    profile = models.CharField(max_length=20, default="manuscript")
    picks_profile = models.BooleanField(
        default=False, db_default=False, help_text="The profile has yet to be picked from the first pages."
    )
    segmenter = models.CharField(max_length=30, blank=True)
    classifier = models.CharField(max_length=30, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("portal:collection", args=[self.pk])


class MemberRole(models.TextChoices):
    ADMIN = "admin", _("Admin")
    CURATOR = "curator", _("Curator")
    VOLUNTEER = "volunteer", _("Volunteer")
    RESEARCHER = "researcher", _("Researcher")


class Membership(models.Model):
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(_("Role"), max_length=20, choices=MemberRole, default=MemberRole.VOLUNTEER)
    trusted = models.BooleanField(_("Trusted"), default=False)
    blocked = models.BooleanField(_("Blocked"), default=False)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("collection", "user"), name="one_membership_a_person"),)

    def __str__(self) -> str:
        return f"{self.user} in {self.collection}"


def _invitation_code() -> str:
    return secrets.token_urlsafe(24)


def _in_two_weeks() -> datetime:
    return timezone.now() + timedelta(weeks=2)


class Invitation(models.Model):
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="invitations")
    role = models.CharField(_("Role"), max_length=20, choices=MemberRole, default=MemberRole.VOLUNTEER)
    code = models.CharField(max_length=40, unique=True, default=_invitation_code)
    expires_at = models.DateTimeField(default=_in_two_weeks)

    def __str__(self) -> str:
        return f"{self.role} in {self.collection}"

    def get_absolute_url(self) -> str:
        return reverse("portal:invitation", args=[self.code])


class ViewingDirection(models.TextChoices):
    RIGHT_TO_LEFT = "right-to-left", _("Right to left")
    LEFT_TO_RIGHT = "left-to-right", _("Left to right")
    TOP_TO_BOTTOM = "top-to-bottom", _("Top to bottom")
    BOTTOM_TO_TOP = "bottom-to-top", _("Bottom to top")


class Heading(NamedTuple):
    label: str
    level: int
    page: Page | None


CATALOGUE_HEADINGS = {
    "number": "文書番号",
    "title": "表題",
    "date": "年月日",
    "sender": "差出",
    "recipient": "宛所",
    "form": "形態",
    "quantity": "数量",
    "note": "備考",
}
"""A document's fields, and what exports call them in any language."""


class Document(models.Model):
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="documents")
    title = models.TextField(_("Title"))
    number = models.CharField(_("Document number"), max_length=200, blank=True)
    date = models.TextField(_("Date"), blank=True, help_text=_("As it is written, such as 天保四巳年十二月."))
    sender = models.TextField(_("Sender"), blank=True)
    recipient = models.TextField(_("Recipient"), blank=True)
    form = models.TextField(_("Form"), blank=True)
    quantity = models.TextField(_("Quantity"), blank=True)
    note = models.TextField(_("Remarks"), blank=True)
    folder = models.TextField(_("Folder of its scans"), blank=True)
    day = models.DateField(null=True, editable=False, help_text="Follows from the date: the first day it can mean.")
    number_key = models.TextField(blank=True, editable=False, db_collation="C", help_text="Follows from the number.")
    metadata = models.JSONField(default=list, blank=True, help_text='[{"label": …, "value": …}], as plain text.')
    licence = models.TextField(_("Licence of the images"), blank=True)
    credit = models.TextField(_("Credit"), blank=True)
    source = models.TextField(_("Source"), blank=True)
    viewing_direction = models.CharField(
        _("Page order"), max_length=20, choices=ViewingDirection, default=ViewingDirection.RIGHT_TO_LEFT
    )
    contents = models.JSONField(default=list, blank=True, help_text='[{"label": …, "level": 0, "canvas": …}]')
    import_key = models.CharField(max_length=64, blank=True, help_text="Lets a repeated import find this document.")
    created_at = models.DateTimeField(default=timezone.now)
    hidden_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("collection", "import_key"), condition=~Q(import_key=""), name="one_document_an_import_key"
            ),
        )

    def __str__(self) -> str:
        return self.title

    def save(self, *arguments: Any, **options: Any) -> None:
        self.day, self.number_key = sorting_day(self.date), number_key(self.number)
        super().save(*arguments, **options)

    def get_absolute_url(self) -> str:
        return reverse("portal:document", args=[self.pk])

    @property
    def description(self) -> list[dict[str, str]]:
        """The catalogue's fields that are filled in, apart from the title, and then the others."""
        filled = [(label, getattr(self, name)) for name, label in CATALOGUE_HEADINGS.items() if name != "title"]
        return [*({"label": label, "value": value} for label, value in filled if value), *self.metadata]

    def table_of_contents(self) -> list[Heading]:
        pages = {page.source: page for page in self.pages.exclude(source="").reverse()} if self.contents else {}
        return [Heading(entry["label"], entry["level"], pages.get(entry["canvas"])) for entry in self.contents]


class Hiding(models.TextChoices):
    """A hidden page is a removed one that only `library.hiding` brings back, so no query can forget to leave it out."""

    ALONE = "alone"
    WITH_DOCUMENT = "with_document"


class PresentPages(models.Manager["Page"]):
    def get_queryset(self) -> models.QuerySet[Page]:
        return super().get_queryset().filter(removed_at=None)


class Page(models.Model):
    """Its pixels never change: turning or splitting a page makes new pages from the same original."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="pages")
    position = models.IntegerField()
    name = models.TextField(help_text="The file's name as it was imported.")
    label = models.TextField(blank=True, help_text="What the source calls the page, such as 3オ.")
    source = models.TextField(blank=True, help_text="The IIIF canvas that it came from.")
    original = models.FileField(max_length=200)
    frame = models.PositiveIntegerField(default=0, help_text="Its place in an original of several pages.")
    pyramid = models.FileField(max_length=200, help_text="The upright picture as a tiled TIFF at every size.")
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()
    full_width = models.PositiveIntegerField(null=True, help_text="Where its server gave only a smaller image.")
    edits = models.JSONField(default=list, help_text='From the original to this page: {"turn": 90} or {"crop": box}.')
    made_from = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    import_key = models.CharField(max_length=64)
    created_at = models.DateTimeField(default=timezone.now)
    changed_at = models.DateTimeField(auto_now=True, db_index=True)
    removed_at = models.DateTimeField(null=True)
    hiding = models.CharField(max_length=15, choices=Hiding, blank=True, db_default="")

    objects: ClassVar[PresentPages] = PresentPages()
    with_removed: ClassVar[models.Manager[Page]] = models.Manager()

    class Meta:
        ordering = ("document_id", "position", "id")
        constraints = (models.UniqueConstraint(fields=("document", "import_key"), name="no_page_twice"),)
        indexes = (
            models.Index(fields=("document", "position")),
            models.Index(fields=("document", "removed_at"), condition=~Q(hiding=""), name="hidden_pages"),
        )

    def __str__(self) -> str:
        return self.label or self.stem

    def get_absolute_url(self) -> str:
        return reverse("corpus:read_page", args=[self.pk])

    @property
    def shortfall(self) -> str:
        if not self.full_width:
            return ""
        message = _("The library's server gave only a reduced image: %(width)d pixels wide, of %(full)d.")
        return message % {"width": self.width, "full": self.full_width}

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem
