"""Collections, documents and imports."""

from typing import Any, ClassVar

from django.db import IntegrityError, transaction
from django.db.models import Count, Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from fudeato.corpus.api.base import ApiViewSet
from fudeato.corpus.api.fields import ByCollection, Link, id_field
from fudeato.corpus.api.paging import PageQuery
from fudeato.corpus.api.work import JobSerializer
from fudeato.intake.start_import import start_import
from fudeato.library.access import (
    Right,
    collections_for,
    documents_for,
    get_collection,
    get_document,
    require_site_admin,
)
from fudeato.library.models import Collection, Document
from fudeato_ocr.errors import InputError
from fudeato_ocr.profiles import Profile


class CollectionSerializer(serializers.ModelSerializer[Collection]):
    profile = serializers.ChoiceField([each.value for each in Profile], required=False)
    iiif = Link("corpus:iiif_collection")

    class Meta:
        model = Collection
        fields = (
            *("id", "name", "description", "guidelines", "licence", "credit", "visibility", "review_policy"),
            *("profile", "created_at", "iiif"),
        )
        read_only_fields = ("created_at",)


class ImportSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), required=False)
    address = serializers.CharField(required=False, max_length=2000, help_text="Of a IIIF manifest or collection.")
    document = id_field(required=False, help_text="Add the pages to this document, rather than to a new one.")
    title = serializers.CharField(required=False, max_length=500, help_text="Of the new document.")
    verified = serializers.BooleanField(default=False, help_text="Take transcriptions among the files as verified.")
    machine_output = serializers.BooleanField(
        default=False, source="by_machine", help_text="Take them as another program's suggestions."
    )


class CollectionQuery(PageQuery):
    name = serializers.CharField(required=False)


class Collections(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    """The collections that you may read."""

    model = Collection
    serializer_class = CollectionSerializer
    queries: ClassVar = {"list": CollectionQuery}

    def rows(self) -> QuerySet[Collection]:
        return collections_for(self.request.user)

    @extend_schema(responses={201: CollectionSerializer})
    def create(self, request: Request) -> Response:
        """For site admins."""
        require_site_admin(request.user)
        try:
            with transaction.atomic():
                collection = Collection.objects.create(**self.checked(CollectionSerializer))
        except IntegrityError:
            raise InputError("A collection of this name was made just now.") from None
        return Response(self.get_serializer(collection).data, status.HTTP_201_CREATED)

    @extend_schema(request=ImportSerializer, responses={202: JobSerializer})
    @action(["POST"], detail=True, parser_classes=(MultiPartParser, JSONParser))
    def imports(self, request: Request, pk: int) -> Response:
        """Starts an import of files or of a IIIF address. For the collection's admins."""
        collection = get_collection(request.user, pk, Right.ADMINISTER)
        wanted = self.checked(ImportSerializer)
        if "document" in wanted:
            wanted["document"] = collection.documents.filter(pk=wanted["document"]).first()
            if not wanted["document"]:
                raise serializers.ValidationError({"document": "This collection has no such document."})
        started = start_import(self.signed_in, collection, **wanted)
        return Response(JobSerializer(started.job, context={"request": request}).data, status.HTTP_202_ACCEPTED)


class MetadataSerializer(serializers.Serializer[Any]):
    label = serializers.CharField(allow_blank=True)  # type: ignore[assignment]
    value = serializers.CharField(allow_blank=True)


class HeadingSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    level = serializers.IntegerField(help_text="0 for the outermost.")
    canvas = serializers.CharField(allow_blank=True, help_text="The `source` of the page where it begins.")


class DocumentSerializer(serializers.ModelSerializer[Document]):
    collection = id_field(source="collection_id")
    metadata = MetadataSerializer(many=True, required=False)
    contents = HeadingSerializer(many=True, read_only=True)
    page_count = serializers.IntegerField(read_only=True)
    iiif = Link("corpus:iiif_manifest")

    class Meta:
        model = Document
        fields = (
            *("id", "collection", "title", "metadata", "licence", "credit", "source", "viewing_direction"),
            *("page_count", "created_at", "iiif", "contents"),
            *("number", "date", "day", "sender", "recipient", "form", "quantity", "note", "folder", "hidden_at"),
        )
        read_only_fields = ("created_at",)


class Documents(mixins.ListModelMixin, mixins.RetrieveModelMixin, ApiViewSet):
    model = Document
    serializer_class = DocumentSerializer
    queries: ClassVar = {"list": ByCollection}

    def rows(self) -> QuerySet[Document]:
        return documents_for(self.request.user).annotate(page_count=Count("pages", filter=Q(pages__removed_at=None)))

    @extend_schema(responses={201: DocumentSerializer})
    def create(self, request: Request) -> Response:
        """For the collection's admins."""
        fields = self.checked(DocumentSerializer)
        get_collection(request.user, fields["collection_id"], Right.ADMINISTER)
        document = self.rows().get(pk=Document.objects.create(**fields).pk)
        return Response(self.get_serializer(document).data, status.HTTP_201_CREATED)

    @transaction.atomic
    def partial_update(self, request: Request, pk: int) -> Response:
        """Changes the fields that are given. For the collection's admins."""
        get_document(request.user, pk, Right.ADMINISTER)
        document, filled = (
            Document.objects.select_for_update().get(pk=pk),
            DocumentSerializer(data=request.data, partial=True),
        )
        filled.is_valid(raise_exception=True)
        if filled.validated_data.get("collection_id", document.collection_id) != document.collection_id:
            raise serializers.ValidationError({"collection": "A document stays in its collection."})
        if any(len(row) < 2 for row in filled.validated_data.get("metadata", [])):
            raise serializers.ValidationError({"metadata": "Each entry needs a label and a value."})
        for name, value in filled.validated_data.items():
            setattr(document, name, value)
        document.save()
        return Response(self.get_serializer(self.get_object()).data)
