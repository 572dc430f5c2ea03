from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from fudeato.intake.fetch import MAX_ADDRESS_LENGTH, checked_address
from fudeato.library.models import Collection, Document
from fudeato_ocr.errors import InputError


class ImportForm(forms.Form):
    address = forms.CharField(
        label=_("Or a IIIF address"),
        required=False,
        max_length=MAX_ADDRESS_LENGTH,
        help_text=_("A library's manifest, or a collection of them."),
        widget=forms.TextInput({"inputmode": "url", "placeholder": "https://…/manifest.json", "spellcheck": "false"}),
    )
    document = forms.ModelChoiceField(
        Document.objects.none(),
        label=_("Put the pages into"),
        required=False,
        empty_label=_("A document for each folder, ZIP, PDF or manifest"),
    )
    title = forms.CharField(label=_("Or into a new document called"), required=False, max_length=500)
    verified = forms.BooleanField(
        label=_("Transcriptions among these files count as verified"),
        required=False,
        help_text=_("Verified glyphs are exported and train the models. Otherwise they await review."),
    )
    by_machine = forms.BooleanField(
        label=_("They are machine output"),
        required=False,
        help_text=_("Another OCR program's text becomes suggestions, and never counts as a person's work."),
    )

    def __init__(self, collection: Collection, data: QueryDict | None, **kwargs: Any) -> None:
        super().__init__(data, label_suffix="", **kwargs)
        self.fields["document"].queryset = collection.documents.order_by("title")  # type: ignore[attr-defined]

    def clean_address(self) -> str:
        try:
            return checked_address(address) if (address := self.cleaned_data["address"]) else ""
        except InputError as error:
            raise forms.ValidationError(str(error)) from error

    def clean(self) -> None:
        if self.cleaned_data.get("document") and self.cleaned_data.get("title"):
            self.add_error("title", _("Choose a document or name a new one, not both."))
        if self.cleaned_data.get("verified") and self.cleaned_data.get("by_machine"):
            self.add_error(None, _("A machine's output cannot count as verified. Choose one of the two."))
