"""Making and editing collections and documents."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.library.access import Right, get_collection, get_document, require_site_admin
from fudeato.library.models import Document
from fudeato.portal.erasing import close_for_deletion
from fudeato.portal.forms import CollectionForm, DocumentForm, MetadataForms, NewCollectionForm
from fudeato.portal.tasks import erase_collection
from fudeato_ocr.errors import InputError


@login_required
def new_collection(request: SignedInRequest) -> HttpResponse:
    require_site_admin(request.user)
    form = NewCollectionForm(posted(request))
    if form.is_valid():
        return redirect("intake:import", form.save().pk)
    return render(request, "portal/new_collection.html", {"form": form})


@login_required
def collection_settings(request: SignedInRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk, Right.ADMINISTER)
    form = CollectionForm(posted(request), instance=collection)
    if form.is_valid():
        form.save()
        messages.success(request, _("Saved."))
        return redirect("portal:collection_settings", pk)
    collection.refresh_from_db()
    return render(request, "portal/collection_settings.html", {"collection": collection, "form": form})


@login_required
@require_POST
def delete_collection(request: SignedInRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk, Right.ADMINISTER)
    try:
        with transaction.atomic():
            close_for_deletion(request.user, collection, request.POST.get("name", ""))
            erase_collection.enqueue({"pk": pk}, key=str(pk), title=collection.name, user=request.user)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("portal:collection_settings", pk)
    messages.success(request, _("The collection is being deleted."))
    return redirect("portal:home")


@login_required
def new_document(request: SignedInRequest, pk: int) -> HttpResponse:
    return _edit_document(request, Document(collection=get_collection(request.user, pk, Right.ADMINISTER)))


@login_required
def document_settings(request: SignedInRequest, pk: int) -> HttpResponse:
    return _edit_document(request, get_document(request.user, pk, Right.ADMINISTER))


def _edit_document(request: SignedInRequest, document: Document) -> HttpResponse:
    form = DocumentForm(posted(request), instance=document)
    metadata = MetadataForms(posted(request), initial=document.metadata)
    if form.is_valid() and metadata.is_valid():
        document.metadata = [row for row in metadata.cleaned_data if any(row.values())]
        return redirect(form.save())
    context = {"collection": document.collection, "document": document, "form": form, "metadata": metadata}
    return render(request, "portal/document_settings.html", context)
