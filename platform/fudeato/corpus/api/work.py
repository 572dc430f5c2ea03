"""Lexicons, models and jobs."""

from typing import Any, ClassVar

from django.db.models import Q, QuerySet
from rest_framework import mixins, serializers

from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import ByCollection, Link, id_filter
from fudeato.corpus.api.paging import PageQuery
from fudeato.jobs.models import Job, JobState
from fudeato.learning.models import Lexicon, ModelVersion
from fudeato.library.access import Right, collections_for


class LexiconSerializer(serializers.ModelSerializer[Lexicon]):
    header = serializers.ListField(child=serializers.CharField(allow_blank=True))

    class Meta:
        model = Lexicon
        fields: tuple[str, ...] = ("id", "collection", "name", "header", "row_count", "created_at")


class LexiconRowsSerializer(LexiconSerializer):
    rows = serializers.JSONField(help_text="Each row is a list of words.")

    class Meta(LexiconSerializer.Meta):
        fields = (*LexiconSerializer.Meta.fields, "rows")


class Lexicons(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """The word tables that collections are read with."""

    model = Lexicon
    queries: ClassVar = {"list": ByCollection}

    def rows(self) -> QuerySet[Lexicon]:
        return Lexicon.objects.filter(collection__in=collections_for(self.request.user), in_use=True).defer("rows")

    def get_serializer_class(self) -> Any:
        return LexiconSerializer if self.action == "list" else LexiconRowsSerializer


class ModelVersionSerializer(serializers.ModelSerializer[ModelVersion]):
    card = serializers.SerializerMethodField(help_text="Data, credits and figures. Null unless you are a site admin.")

    class Meta:
        model = ModelVersion
        fields = ("id", "name", "origin", "digest", "base", "is_active", "created_at", "card")

    def get_card(self, version: ModelVersion) -> dict[str, Any] | None:
        """A card may name and count the private collections that the model learned from."""
        return version.card if self.context["request"].user.is_superuser else None


class Models(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """The versions of the model that makes suggestions."""

    model = ModelVersion
    serializer_class = ModelVersionSerializer

    def rows(self) -> QuerySet[ModelVersion]:
        return ModelVersion.objects.filter(Q(collection=None) | Q(collection__in=collections_for(self.request.user)))


class JobSerializer(serializers.ModelSerializer[Job]):
    url = Link("corpus:job-detail")
    collection = serializers.IntegerField(source="collection_id", allow_null=True)

    class Meta:
        model = Job
        fields = (
            *("id", "url", "kind", "title", "collection", "state", "done", "total", "result", "error"),
            *("created_at", "finished_at"),
        )


class JobsQuery(PageQuery):
    collection = id_filter("collection_id")
    state = serializers.ChoiceField(JobState.values, required=False)
    kind = serializers.CharField(required=False)


class Jobs(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """Your own jobs, and those of the collections that you curate."""

    model = Job
    serializer_class = JobSerializer
    queries: ClassVar = {"list": JobsQuery}

    def rows(self) -> QuerySet[Job]:
        user = self.request.user
        if not user.is_authenticated:
            return Job.objects.none()
        if user.is_superuser:
            return Job.objects.all()
        own = Q(created_by=user, collection_id__in=collections_for(user).values("pk"))
        return Job.objects.filter(own | Q(collection_id__in=collections_for(user, Right.CURATE).values("pk")))
