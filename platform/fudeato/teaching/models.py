from django.conf import settings
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.accounts.models import User
from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Line
from fudeato.transcription.models.glyphs import MAX_TEXT


class Attempt(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    line = models.ForeignKey(Line, models.CASCADE, related_name="+")
    typed = models.TextField()
    characters = models.IntegerField()
    right = models.IntegerField()

    def __str__(self) -> str:
        return self.typed


class Miss(models.Model):
    """A character that a person misread in practice, until they have read it rightly several times."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    text = models.CharField(max_length=MAX_TEXT, db_collation="C")
    streak = models.SmallIntegerField(default=0)
    due_at = models.DateTimeField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "text"), name="one_miss_a_character"),)

    def __str__(self) -> str:
        return self.text


class StudyGroup(models.Model):
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="study_groups")
    name = models.CharField(_("Name"), max_length=100)
    members = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="study_groups", verbose_name=_("People"))

    def __str__(self) -> str:
        return self.name


class Assignment(models.Model):
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="assignments")
    tutor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    title = models.CharField(_("Title"), max_length=200)
    due = models.DateField(_("Due on"))
    pages = models.ManyToManyField(Page, related_name="assignments")
    group = models.ForeignKey(StudyGroup, models.SET_NULL, null=True, blank=True, verbose_name=_("Study group"))
    people = models.ManyToManyField(
        settings.AUTH_USER_MODEL, blank=True, related_name="assignments", verbose_name=_("People")
    )

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("teaching:assignment", args=[self.pk])

    @property
    def is_past(self) -> bool:
        return self.due < timezone.localdate()

    def students(self) -> QuerySet[User]:
        in_group = Q(pk__in=self.group.members.all()) if self.group else Q()
        return User.objects.filter(Q(pk__in=self.people.all()) | in_group, deleted_at=None).order_by("pk")
