"""Home and a document, as everyone sees them."""

from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fudeato.accounts.first_admin import needs_first_admin
from fudeato.jobs.models import ACTIVE_STATES, Job
from fudeato.library.access import Right, can, collections_for, get_document
from fudeato.library.models import Collection, Document, Page, Visibility
from fudeato.portal.forms import DocumentForm, MetadataForms
from fudeato.portal.views.helpers import listing
from fudeato.transcription.figures import Progress, progress_by_collection, progress_by_document, progress_of


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    readable = collections_for(request.user)
    cover = Page.objects.filter(document__collection=OuterRef("pk")).values("pk")[:1]
    progress = progress_by_collection(readable)
    open_to_me = set(collections_for(request.user, Right.TRANSCRIBE).values_list("pk", flat=True))
    context = {
        "collections": [
            (each, progress.get(each.pk, Progress()), each.pk in open_to_me)
            for each in readable.annotate(cover=Subquery(cover)).order_by("-pk")
        ],
        "closed": Collection.objects.filter(visibility=Visibility.MEMBERS).exclude(pk__in=readable).order_by("-pk"),
        "needs_first_admin": needs_first_admin(),
        "is_busy": Job.objects.filter(collection_id__in=readable.values("pk"), state__in=ACTIVE_STATES).exists(),
    }
    return render(request, "portal/home.html", context)


@require_safe
def document(request: HttpRequest, pk: int) -> HttpResponse:
    document = get_document(request.user, pk)
    is_admin = can(request.user, Right.ADMINISTER, document.collection)
    form, metadata = DocumentForm(instance=document), MetadataForms(initial=document.metadata)
    shown = listing(request, document.pages.select_related("progress"), 120)
    context = standing(request, document.collection) | {
        "document": document,
        "form": form,
        "metadata": metadata,
        "hidden_pages": Page.with_removed.filter(document=document).exclude(hiding="") if is_admin else None,
        "listing": shown,
        "pages": [(page, progress_of(page)) for page in shown],
        "progress": progress_by_document(Document.objects.filter(pk=pk)).get(pk, Progress()),
    }
    return render(request, "portal/document.html", context)


def standing(request: HttpRequest, collection: Collection) -> dict[str, object]:
    return {
        "collection": collection,
        "can_transcribe": can(request.user, Right.TRANSCRIBE, collection),
        "can_administer": can(request.user, Right.ADMINISTER, collection),
        "is_busy": Job.objects.filter(collection_id=collection.pk, state__in=ACTIVE_STATES).exists(),
    }
