from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.intake import contributing
from fudeato.library.access import Right, can, documents_for, get_collection
from fudeato_ocr.errors import InputError
from fudeato_ocr.image_formats import IMAGE_SUFFIXES

UPLOADS_SHOWN = 10


class TitleForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=500)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def contribute(request: SignedInRequest, collection_id: int) -> HttpResponse:
    user, collection = request.user, get_collection(request.user, collection_id)
    is_admin, may_contribute = can(user, Right.ADMINISTER, collection), contributing.may_contribute(user, collection)
    if not (is_admin or may_contribute):
        raise PermissionDenied
    if "allow" in request.POST:
        contributing.allow(user, collection, request.POST["allow"] == "yes")
        messages.success(request, _("Saved."))
        return redirect(request.path)
    form = TitleForm(posted(request))
    if form.is_valid():
        try:
            contributing.contribute(user, collection, form.cleaned_data["title"], request.FILES.getlist("files"))
            return redirect(request.path)
        except InputError as error:
            form.add_error(None, str(error))
    own = collection.imports.filter(created_by=user, document__in=documents_for(user), job__isnull=False)
    batches = list(own.select_related("job", "document").order_by("-pk")[:UPLOADS_SHOWN])
    context = {
        "collection": collection,
        "form": form,
        "is_admin": is_admin,
        "may_contribute": may_contribute,
        "accepted": ",".join(sorted(IMAGE_SUFFIXES)),
        "batches": batches,
        "is_busy": any(batch.job and batch.job.is_active for batch in batches),
    }
    return render(request, "intake/contribute.html", context)
