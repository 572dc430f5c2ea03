from __future__ import annotations

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from pgvector.django import HalfVectorField, HnswIndex

from fudeato.jobs.models import Job
from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Glyph
from fudeato.transcription.models.glyphs import MAX_TEXT

EMBEDDING_SIZE = 256
STALE = "stale"
"""In place of a stamp, for a page that must be read again whatever the current one is."""


class Origin(models.TextChoices):
    SHIPPED = "shipped", _("Came with Fudeato")
    TRAINED = "trained", _("Trained here")
    UPLOADED = "uploaded", _("Uploaded")


class ModelVersion(models.Model):
    name = models.CharField(max_length=100, unique=True)
    origin = models.CharField(max_length=10, choices=Origin)
    digest = models.CharField(max_length=64, unique=True)
    file = models.FileField(max_length=200, blank=True, help_text="The model folder as a ZIP. Blank once cleared away.")
    base = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", help_text="What it was trained from.")
    card = models.JSONField(default=dict, help_text="Its card.json: data, credits, licence, figures.")
    collection = models.ForeignKey(
        Collection, models.CASCADE, null=True, related_name="+", help_text="The only one that may read with it."
    )
    is_active = models.BooleanField(default=False, help_text="It is the site's model.")
    created_at = models.DateTimeField(default=timezone.now)
    activated_at = models.DateTimeField(null=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("is_active",), condition=Q(is_active=True), name="one_active_model"),
            models.CheckConstraint(condition=Q(is_active=False) | ~Q(file=""), name="active_model_has_a_file"),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("learning:version", args=[self.pk])


class Verdict(models.TextChoices):
    BETTER = "better", _("Promoted: it reads the held-out pages better, and does no harm elsewhere.")
    TOO_LITTLE_DATA = "too_little_data", _("Not promoted: there are too few verified pages to tell.")
    WORSE = "worse", _("Not promoted: it reads the held-out pages no better than the model in use.")
    UNCLEAR = "unclear", _("Not promoted: its gain is so small that it may be chance.")
    HARMS_A_GROUP = "harms_a_group", _("Not promoted: it reads one of the collections worse.")
    FORGETS = "forgets", _("Not promoted: it has forgotten too much of what its base model knew.")
    SUPERSEDED = "superseded", _("Not promoted: an admin chose another model while it trained.")


class TrainingRun(models.Model):
    job = models.OneToOneField(Job, models.SET_NULL, null=True, related_name="+")
    collection = models.ForeignKey(
        Collection, models.CASCADE, null=True, related_name="+", help_text="Null for a run of the site's model."
    )
    started_at = models.DateTimeField(default=timezone.now)
    snapshot = models.FileField(max_length=200, blank=True, help_text="Every glyph used, as gzipped JSON Lines.")
    counts = models.JSONField(default=dict, help_text="Pages and glyphs trained on, held out and skipped.")
    rival = models.ForeignKey(ModelVersion, models.RESTRICT, null=True, related_name="+")
    version = models.ForeignKey(ModelVersion, models.RESTRICT, null=True, related_name="runs")
    verdict = models.CharField(max_length=20, choices=Verdict, blank=True)
    comparison = models.JSONField(default=dict, help_text="Both models on the held-out pages.")

    def __str__(self) -> str:
        return f"run {self.pk}"


class Schedule(models.Model):
    """One row. The scheduler's own clock starts anew with the site, so it cannot be trusted with an hour."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    counted_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"newly verified glyphs were counted at {self.counted_at}"


class PageUse(models.Model):
    """Decided once: a page that one run was tested on never trains a later one, nor the other way round."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="use")
    held_out = models.BooleanField()
    with_document = models.BooleanField(default=False, help_text="Its whole document is held out.")

    def __str__(self) -> str:
        return f"page {self.page_id}: {'held out' if self.held_out else 'training'}"


class Lexicon(models.Model):
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="lexicons")
    name = models.CharField(max_length=255)
    header = models.JSONField(default=list)
    rows = models.JSONField()
    row_count = models.PositiveIntegerField()
    in_use = models.BooleanField(default=False, help_text="False until an admin has accepted the preview.")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("learning:lexicon", args=[self.pk])


class EngineChoice(models.Model):
    """An outside engine that a collection's pages are read with. Only the settings say what its name stands for."""

    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+", db_index=False)
    engine = models.CharField(max_length=30)
    failures = models.PositiveIntegerField(default=0, help_text="How many pages in a row it has failed on.")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("collection", "engine"), name="one_choice_an_engine"),)

    def __str__(self) -> str:
        return self.engine


class EngineReading(models.Model):
    """What an outside engine made of a page. It is asked once, however often the page is read again."""

    page = models.ForeignKey(Page, models.CASCADE, related_name="+", db_index=False)
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+")
    engine = models.CharField(max_length=30)
    lines = models.JSONField(default=list)
    error = models.TextField(blank=True)
    disagreements = models.JSONField(default=list, help_text="A box, our reading and the engine's, for each.")
    theirs_right = models.PositiveIntegerField(default=0, help_text="Of those, by the verified text.")
    ours_right = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("page", "engine"), name="one_reading_an_engine"),)

    def __str__(self) -> str:
        return f"page {self.page_id} by {self.engine}"


class GivenText(models.Model):
    """A text that version 1.0 queued for its page. It is imported when the page is next read; none is added."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="given_text")
    text = models.TextField()
    verified = models.BooleanField(default=False)
    is_new = models.BooleanField(default=True, help_text="No worker has taken it up yet.")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    class Meta:
        indexes = (models.Index(fields=("page",), condition=Q(is_new=True), name="texts_to_lay"),)

    def __str__(self) -> str:
        return self.text


class Adaptation(models.Model):
    """How a collection's reader differs from the site's: its verified examples, and any models of its own."""

    collection = models.OneToOneField(Collection, models.CASCADE, primary_key=True, related_name="adaptation")
    version = models.PositiveIntegerField(default=0, help_text="Grows whenever its examples or class models change.")
    examples = models.PositiveIntegerField(default=0, help_text="How many verified glyphs are embedded.")
    trains_own_model = models.BooleanField(default=False)
    own_model = models.ForeignKey(ModelVersion, models.SET_NULL, null=True, related_name="+")
    class_models = models.BinaryField(default=b"", help_text="The collection's own, as safetensors.")
    class_models_for = models.TextField(blank=True, help_text="The model that they extend, and their kind.")
    characters_to_teach = models.JSONField(default=list, help_text="Those whose class models are out of date.")

    def __str__(self) -> str:
        return f"collection {self.collection_id}, version {self.version}"


class PageStamp(models.Model):
    """What made a page's suggestions and its embeddings."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="stamp")
    collection = models.ForeignKey(Collection, models.CASCADE, related_name="+")
    suggested_with = models.TextField(blank=True, help_text="A `Stamp`. Blank for a page that gets no suggestions.")
    embedded_by = models.ForeignKey(ModelVersion, models.RESTRICT, null=True, related_name="+", db_index=False)
    embedded_version = models.IntegerField(null=True, help_text="Of the page's progress.")

    def __str__(self) -> str:
        return f"page {self.page_id}: {self.suggested_with}"


class EmbeddingSet(models.QuerySet["Embedding"]):
    def by_models_in_use(self) -> EmbeddingSet:
        """A collection's own model stays close enough to the site's for their embeddings to be compared."""
        own = Adaptation.objects.exclude(own_model=None).values("own_model")
        return self.filter(model__in=ModelVersion.objects.filter(Q(is_active=True) | Q(pk__in=own)))


class Embedding(models.Model):
    glyph = models.OneToOneField(Glyph, models.CASCADE, primary_key=True, related_name="embedding")
    page = models.ForeignKey(Page, models.CASCADE, related_name="+")
    collection = models.ForeignKey(Collection, models.DO_NOTHING, related_name="+", db_index=False)
    model = models.ForeignKey(ModelVersion, models.DO_NOTHING, related_name="+", db_index=False)
    box = ArrayField(models.IntegerField(), size=4, help_text="The glyph's box when it was embedded.")
    vector = HalfVectorField(dimensions=EMBEDDING_SIZE)
    text = models.CharField(max_length=MAX_TEXT, blank=True, db_collation="C", help_text="Blank unless verified.")
    verified_at = models.DateTimeField(null=True)

    objects = EmbeddingSet.as_manager()

    class Meta:
        indexes = (
            models.Index(fields=("collection", "model", "-verified_at"), condition=~Q(text=""), name="newest_examples"),
            HnswIndex(
                fields=("vector",), opclasses=("halfvec_ip_ops",), condition=~Q(text=""), name="similar_examples"
            ),
        )

    def __str__(self) -> str:
        return f"embedding of {self.glyph_id}"
