"""Reordering, turning, splitting, removing and restoring pages."""

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.jobs.models import ACTIVE_STATES, Job
from fudeato.library.access import Right, get_document, get_page
from fudeato.library.arrange_pages import move_pages, remove_pages, restore_pages, reverse_pages
from fudeato.library.models import Document, Page
from fudeato.library.reshape_page import Edit, splitting, turning
from fudeato.portal import tasks
from fudeato.portal.views.helpers import button, cleaned, listing
from fudeato_ocr.errors import InputError

TURNS = {"turn-right": 90, "turn-over": 180, "turn-left": 270}


class ArrangeForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in (*TURNS, "split", "move", "remove", "restore")])
    pages: forms.ModelMultipleChoiceField[Page] = forms.ModelMultipleChoiceField(
        None, label=gettext_lazy("Pages"), error_messages={"required": gettext_lazy("Tick at least one.")}
    )
    number = forms.IntegerField(label=gettext_lazy("Page number"), min_value=1, required=False)

    def __init__(self, request: SignedInRequest, document: Document) -> None:
        super().__init__(request.POST)
        self.fields["pages"].queryset = Page.with_removed.filter(document=document)  # type: ignore[attr-defined]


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
        "removed": Page.with_removed.filter(document=document).exclude(removed_at=None).order_by("-removed_at"),
        "is_busy": reshaping.filter(state__in=ACTIVE_STATES).exists(),
    }
    return render(request, "portal/arrange.html", context)


@button
def change_pages(request: SignedInRequest, pk: int) -> str:
    document = get_document(request.user, pk, Right.ADMINISTER)
    asked = cleaned(ArrangeForm(request, document))
    ids = {page.pk for page in asked["pages"]}
    match asked["action"]:
        case "remove":
            remove_pages(request.user, document, ids)
            return _("Removed. To undo it, restore them under “Removed pages”.")
        case "restore":
            restore_pages(request.user, document, ids)
            return _("Restored.")
        case "move":
            if not asked["number"]:
                raise InputError(_("Give the page number to move them to."))
            move_pages(request.user, document, ids, asked["number"])
            return _("Moved.")
    for page in asked["pages"]:
        is_turn = asked["action"] in TURNS
        _queue_reshaping(request, page, turning(TURNS[asked["action"]]) if is_turn else splitting(page, 0.5))
    return _("The new pages will appear in a moment.")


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
