"""A tutor's pages. A collection's curators are its tutors."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.library.access import Right, get_collection
from fudeato.teaching.assignments import standings
from fudeato.teaching.forms import AssignmentForm, GroupForm
from fudeato.teaching.models import Assignment, StudyGroup

ASSIGNMENTS_A_PAGE = 30


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def assignments(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.CURATE)
    form = AssignmentForm(posted(request), instance=Assignment(collection=collection, tutor=request.user))
    if form.is_valid():
        with transaction.atomic():
            form.save().pages.set(form.pages)
        return redirect(form.instance)
    given = collection.assignments.select_related("group", "tutor").order_by("-due", "-pk")
    listed = Paginator(given, ASSIGNMENTS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "teaching/assignments.html", {"collection": collection, "form": form, "listing": listed})


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def assignment(request: SignedInRequest, pk: int) -> HttpResponse:
    given = get_object_or_404(Assignment, pk=pk)
    collection = get_collection(request.user, given.collection_id, Right.CURATE)
    if "delete" in request.POST:
        given.delete()
        return redirect("teaching:assignments", collection.pk)
    pages = list(given.pages.select_related("document", "progress"))
    context = {"collection": collection, "assignment": given, "pages": pages, "standings": standings(given, pages)}
    return render(request, "teaching/assignment.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def group(request: SignedInRequest, collection_id: int, pk: int | None = None) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.CURATE)
    found = StudyGroup(collection=collection) if pk is None else get_object_or_404(collection.study_groups, pk=pk)
    form = GroupForm(posted(request), instance=found)
    if pk and "delete" in request.POST:
        with transaction.atomic():
            for given in found.assignment_set.all():
                given.people.add(*found.members.all())
            found.delete()
    elif form.is_valid():
        form.save()
    else:
        return render(request, "teaching/group.html", {"collection": collection, "form": form})
    messages.success(request, _("Saved."))
    return redirect("teaching:assignments", collection.pk)
