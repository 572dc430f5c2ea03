"""Lets an admin try a way of reading on a verified page before switching to it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.jobs.models import Job
from fudeato.learning import work
from fudeato.learning.methods import LABELS, METHODS, PROFILES, check_suited, choices_for
from fudeato.library.access import Right, get_collection
from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Status

PAGES_OFFERED = 50
SETTINGS = ("profile", *METHODS)


class TrialForm(forms.Form):
    page = forms.TypedChoiceField(label=_("Verified page"), coerce=int)
    profile = forms.ChoiceField(label=_("Kind of writing"), choices=list(PROFILES.items()))
    segmenter = forms.ChoiceField(label=LABELS["segmenter"], choices=choices_for("segmenter"), required=False)
    classifier = forms.ChoiceField(label=LABELS["classifier"], choices=choices_for("classifier"), required=False)

    def __init__(self, collection: Collection, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        verified = Page.objects.filter(document__collection=collection, progress__status=Status.VERIFIED)
        newest = verified.filter(progress__verified__gt=0).select_related("document").order_by("-progress__changed_at")
        self.pages = [(page.pk, f"{page.document} {page}") for page in newest[:PAGES_OFFERED]]
        self.fields["page"].choices = self.pages  # type: ignore[attr-defined]

    def clean(self) -> None:
        check_suited(self.cleaned_data)


@login_required
def trial(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.ADMINISTER)
    job = Job.objects.filter(kind=work.try_methods.name, collection_id=collection.pk).order_by("pk").last()
    initial = {"page": job.arguments["page_id"], **job.arguments} if job else vars(collection)
    form = TrialForm(collection, posted(request), initial=initial)
    if form.is_valid():
        chosen = {name: form.cleaned_data[name] for name in SETTINGS}
        if "switch" in request.POST:
            Collection.objects.filter(pk=collection.pk).update(picks_profile=False, **chosen)
            messages.success(request, gettext("Saved. Untouched suggestions will be made again."))
            return redirect("portal:collection_settings", collection.pk)
        arguments = {"page_id": form.cleaned_data["page"], **chosen}
        work.try_methods.enqueue(arguments, key=str(collection.pk), collection_id=collection.pk, user=request.user)
        return redirect("learning:trial", collection.pk)
    ways = [(gettext("Present settings"), "present"), (gettext("Tried settings"), "tried")]
    outcomes = [(label, job.result[name]) for label, name in ways if name in job.result] if job else []
    return render(
        request, "learning/trial.html", {"collection": collection, "form": form, "job": job, "outcomes": outcomes}
    )
