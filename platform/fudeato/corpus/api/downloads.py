"""Exports and releases."""

from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.accounts.models import Scope
from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import ByCollection, Link, id_field, include_field
from fudeato.corpus.formats.catalogue import FORMATS, USUAL_RELEASE
from fudeato.corpus.models import Export, Release
from fudeato.corpus.records import EditionOptions
from fudeato.corpus.start_export import download, exports_for, releases_for, site_address, start_export, start_release
from fudeato.jobs.models import JobState
from fudeato.library.access import error_for, get_collection, get_document

FORMAT_NAMES = list(FORMATS)


class NotReadyError(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT
    default_code = "not_ready"


class ExportSerializer(serializers.ModelSerializer[Export]):
    url = Link("corpus:export-detail")
    collection = id_field(source="collection_id")
    document = id_field(source="document_id", required=False, allow_null=True)
    format = serializers.ChoiceField(FORMAT_NAMES)
    include = include_field()
    state = serializers.ChoiceField(JobState.choices, read_only=True)
    error = serializers.SerializerMethodField()
    download = Link("corpus:export-download")
    expires_at = serializers.DateTimeField(read_only=True, allow_null=True)

    class Meta:
        model = Export
        fields = (
            *("id", "url", "collection", "document", "release", "format", "include", "state", "error", "file_name"),
            *("size", "sha256", "download", "created_at", "expires_at", *EditionOptions._fields),
        )
        read_only_fields = ("release", "file_name", "size", "sha256", "created_at")
        validators = ()

    def get_error(self, export: Export) -> str:
        if not (export.job and export.job.error):
            return ""
        return error_for(self.context["request"].user, export.job, export.collection)


class Exports(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """ZIP files of a collection. Those outside a release are kept for a week."""

    model = Export
    serializer_class = ExportSerializer
    queries: ClassVar = {"list": ByCollection}
    token_scope = Scope.READ

    def rows(self) -> QuerySet[Export]:
        return exports_for(self.request.user)

    @extend_schema(responses={202: ExportSerializer})
    def create(self, request: Request) -> Response:
        """Starts an export. Ask its `url` until `state` is `done`, then fetch `download`."""
        wanted = self.checked(ExportSerializer)
        collection = get_collection(request.user, wanted["collection_id"])
        document = get_document(request.user, wanted["document_id"]) if wanted.get("document_id") else None
        site = site_address(request)
        edition = {name: wanted.get(name, False) for name in EditionOptions._fields}
        export = start_export(
            self.signed_in, collection, wanted["format"], site, wanted["include"], document, **edition
        )
        return Response(self.get_serializer(export).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def download(self, request: Request, pk: int) -> FileResponse:
        export = self.get_object()
        if not export.file:
            raise NotReadyError(f"The export's state is {export.state}.")
        return download(export)


class NewReleaseSerializer(serializers.Serializer[Any]):
    collection = id_field()
    formats = serializers.ListField(child=serializers.ChoiceField(FORMAT_NAMES), min_length=1, default=USUAL_RELEASE)
    notes = serializers.CharField(allow_blank=True, default="")


class ReleaseSerializer(serializers.ModelSerializer[Release]):
    url = Link("corpus:release-detail")
    state = serializers.ChoiceField(JobState.choices)
    exports = ExportSerializer(many=True)

    class Meta:
        model = Release
        fields = ("id", "url", "collection", "number", "state", "notes", "citation", "frozen_at", "exports")


class Releases(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """Numbered editions of a collection, whose files never change."""

    model = Release
    serializer_class = ReleaseSerializer
    queries: ClassVar = {"list": ByCollection}

    def rows(self) -> QuerySet[Release]:
        return releases_for(self.request.user)

    @extend_schema(request=NewReleaseSerializer, responses={202: ReleaseSerializer})
    def create(self, request: Request) -> Response:
        """For the collection's admins."""
        wanted = self.checked(NewReleaseSerializer)
        collection = get_collection(request.user, wanted["collection"])
        release = start_release(self.signed_in, collection, wanted["formats"], site_address(request), wanted["notes"])
        return Response(self.get_serializer(release).data, status.HTTP_202_ACCEPTED)
