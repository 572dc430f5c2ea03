from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext, gettext_lazy

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.learning.lexicons import remove_lexicon, upload_lexicon, use_lexicon
from fudeato.learning.models import Lexicon
from fudeato.library.access import Right, get_collection
from fudeato_ocr.errors import InputError

ROWS_SHOWN = 50
MOST_MEGABYTES = 64


class LexiconForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Lexicon file"),
        help_text=gettext_lazy("CSV, TSV, text or xlsx. You will see a preview before it is used."),
    )

    def clean_file(self) -> "UploadedFile[bytes]":
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        if (file.size or 0) > MOST_MEGABYTES * 2**20:
            raise forms.ValidationError(gettext("The file is larger than %d MB.") % MOST_MEGABYTES)
        return file


@login_required
def lexicons(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.ADMINISTER)
    form = LexiconForm(posted(request), request.FILES or None)
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            return redirect(upload_lexicon(request.user, collection, file.read(), file.name))
        except InputError as error:
            form.add_error("file", str(error))
    context = {"collection": collection, "form": form, "lexicons": collection.lexicons.defer("rows").order_by("pk")}
    return render(request, "learning/lexicons.html", context)


@login_required
def lexicon(request: SignedInRequest, lexicon_id: int) -> HttpResponse:
    shown = get_object_or_404(Lexicon, pk=lexicon_id)
    collection = get_collection(request.user, shown.collection_id, Right.ADMINISTER)
    if request.POST.get("action") == "use":
        use_lexicon(request.user, shown)
        messages.success(request, gettext("The lexicon is in use. Untouched suggestions will be made again."))
    elif request.POST.get("action") == "remove":
        remove_lexicon(request.user, shown)
        messages.success(request, gettext("The lexicon was removed."))
    else:
        listing = Paginator(shown.rows, ROWS_SHOWN).get_page(request.GET.get("page"))
        return render(
            request, "learning/lexicon.html", {"collection": collection, "lexicon": shown, "listing": listing}
        )
    return redirect("learning:lexicons", collection.pk)
