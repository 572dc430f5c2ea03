"""Arranging a document's pages, and hiding them."""

from django import forms
from django.contrib.auth.decorators import login_required
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.jobs.models import ACTIVE_STATES, Job
from fudeato.library import hiding
from fudeato.library.access import Right, get_document, get_page
from fudeato.library.arrange_pages import move_pages, remove_pages, restore_pages, reverse_pages
from fudeato.library.models import Document, Page
from fudeato.library.regroup_pages import join_into, label_pages, move_to_document, split_off
from fudeato.library.reshape_page import Edit, splitting, turning
from fudeato.portal import tasks
from fudeato.portal.views.helpers import button, cleaned, listing
from fudeato_ocr.errors import InputError

TURNS = {"turn-right": 90, "turn-over": 180, "turn-left": 270}
ACTIONS = ("split", "move", "remove", "restore", "hide", "label", "split-off", "transfer", "join")


class ArrangeForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in (*TURNS, *ACTIONS)])
    pages: forms.ModelMultipleChoiceField[Page] = forms.ModelMultipleChoiceField(
        None, label=gettext_lazy("Pages"), error_messages={"required": gettext_lazy("Tick at least one.")}
    )
    number = forms.IntegerField(label=gettext_lazy("Page number"), min_value=1, required=False)
    label = forms.CharField(required=False, max_length=50)
    title = forms.CharField(required=False, max_length=500)
    target: forms.ModelChoiceField[Document] = forms.ModelChoiceField(None, label=gettext_lazy("Document"))

    def __init__(self, request: SignedInRequest, document: Document) -> None:
        super().__init__(request.POST)
        self.fields["pages"].queryset = Page.with_removed.filter(document=document, hiding="")  # type: ignore[attr-defined]
        self.fields["target"].queryset = _others(document)  # type: ignore[attr-defined]
        self.fields["pages"].required = request.POST.get("action") != "join"
        self.fields["target"].required = request.POST.get("action") in ("transfer", "join")


def _others(document: Document) -> QuerySet[Document]:
    return document.collection.documents.filter(hidden_at=None).exclude(pk=document.pk).order_by("number_key", "pk")


class PageForm(forms.Form):
    page = forms.IntegerField(min_value=1, max_value=2**62)


class SplitForm(forms.Form):
    percent = forms.FloatField(min_value=5, max_value=95)


@login_required
@require_safe
def arrange(request: SignedInRequest, pk: int) -> HttpResponse:
    document = get_document(request.user, pk, Right.ADMINISTER)
    reshaping = Job.objects.filter(kind=tasks.reshape_page.name, collection_id=document.collection_id)
    context = {
        "document": document,
        "listing": listing(request, document.pages.all(), 200),
        "others": _others(document).only("number", "title", "collection"),
        "removed": Page.with_removed.filter(document=document, hiding="")
        .exclude(removed_at=None)
        .order_by("-removed_at"),
        "is_busy": reshaping.filter(state__in=ACTIVE_STATES).exists(),
    }
    return render(request, "portal/arrange.html", context)


@button
def change_pages(request: SignedInRequest, pk: int) -> str:
    document = get_document(request.user, pk, Right.ADMINISTER)
    hiding.require_shown(document)
    asked = cleaned(ArrangeForm(request, document))
    ids = {page.pk for page in asked["pages"]}
    match asked["action"]:
        case "remove":
            remove_pages(request.user, document, ids)
            return _("Removed. To undo it, restore them under “Removed pages”.")
        case "restore":
            restore_pages(request.user, document, ids)
            return _("Restored.")
        case "hide":
            hiding.hide_pages(request.user, document, ids)
            return _("Hidden. You can show them again on the document's page.")
        case "label":
            label_pages(request.user, document, ids, asked["label"])
            return _("Saved.")
        case "split-off":
            return _moved_to(split_off(request.user, document, ids, asked["title"]))
        case "transfer":
            move_to_document(request.user, document, ids, asked["target"])
            return _moved_to(asked["target"])
        case "join":
            join_into(request.user, document, asked["target"])
            return _moved_to(asked["target"])
        case "move":
            if not asked["number"]:
                raise InputError(_("Give the page number to move them to."))
            move_pages(request.user, document, ids, asked["number"])
            return _("Moved.")
    for page in asked["pages"]:
        is_turn = asked["action"] in TURNS
        _queue_reshaping(request, page, turning(TURNS[asked["action"]]) if is_turn else splitting(page, 0.5))
    return _("The new pages will appear in a moment.")


def _moved_to(document: Document) -> str:
    return _("Moved to “%(title)s”.") % {"title": document}


@button
def change_hiding(request: SignedInRequest, pk: int) -> str:
    document = get_document(request.user, pk, Right.ADMINISTER)
    match request.POST.get("action"):
        case "hide":
            hiding.hide_document(request.user, document)
        case "show":
            hiding.show_document(request.user, document)
        case _:
            hiding.show_pages(request.user, document, [cleaned(PageForm(request.POST))["page"]])
    return _("Saved.")


@button
def reverse_order(request: SignedInRequest, pk: int) -> str:
    reverse_pages(request.user, get_document(request.user, pk, Right.ADMINISTER))
    return _("Moved.")


@login_required
def split(request: SignedInRequest, pk: int) -> HttpResponse:
    page = get_page(request.user, pk, Right.ADMINISTER)
    form = SplitForm(posted(request))
    if form.is_valid():
        _queue_reshaping(request, page, splitting(page, form.cleaned_data["percent"] / 100))
        return redirect("portal:arrange", page.document_id)
    return render(request, "portal/split.html", {"page": page})


def _queue_reshaping(request: SignedInRequest, page: Page, edits: list[Edit]) -> None:
    tasks.reshape_page.enqueue(
        {"page_id": page.pk, "edits": edits},
        key=str(page.pk),
        title=page.name,
        collection_id=page.document.collection_id,
        user=request.user,
    )
