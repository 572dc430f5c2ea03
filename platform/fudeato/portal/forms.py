from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fudeato.accounts.models import Site
from fudeato.library.models import CATALOGUE_HEADINGS, Collection, Document, MemberRole
from fudeato_ocr.profiles import ClassifierName, Profile, SegmenterName

PROFILES = {
    Profile.MANUSCRIPT: _("Manuscript: brush script or woodblock print in columns"),
    Profile.DOCUMENT: _("Document: brush-written records and letters (候文), with small particles in the line"),
    Profile.LEDGER: _("Ledger: names and amounts of rice"),
    Profile.PRINT: _("Print: movable type"),
    Profile.HORIZONTAL: _("Horizontal: rows, left to right"),
}
SEGMENTERS = {
    SegmenterName.DETECTOR: _("Detector: boxes from the network, with alternatives where a cut is doubtful"),
    SegmenterName.THINNING: _("Thinning: cuts that wind between touching characters"),
    SegmenterName.PROJECTION: _("Projection: straight cuts where the ink is thinnest"),
    SegmenterName.COLUMN: _("Column: a network that knows amounts of rice"),
}
CLASSIFIERS = {
    ClassifierName.NEURAL: _("Neural: the general classifier"),
    ClassifierName.AUTOASSOCIATIVE: _("Autoassociative: one small network a character"),
    ClassifierName.FREQUENCY: _("Frequency matching: templates of a typeface"),
    ClassifierName.BINARY: _("Binary matching: templates of a typeface, in black and white"),
}
FROM_FIRST_PAGES = "first_pages"


def _optional_part(label: StrOrPromise, choices: Mapping[Any, StrOrPromise]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", _("The profile's own")), *choices.items()], required=False)


def _rows(count: int) -> forms.Textarea:
    return forms.Textarea({"rows": count})


class NewCollectionForm(forms.ModelForm[Collection]):
    profile = forms.ChoiceField(
        label=_("Kind of writing"),
        choices=[(FROM_FIRST_PAGES, _("Let Fudeato pick one of these from the first pages")), *PROFILES.items()],
        widget=forms.RadioSelect,
    )

    class Meta:
        model = Collection
        fields: tuple[str, ...] = ("name", "description", "visibility", "profile", "review_policy")
        widgets: ClassVar = {
            "description": _rows(3),
            "guidelines": _rows(8),
            "credit": _rows(2),
            "visibility": forms.RadioSelect,
            "review_policy": forms.RadioSelect,
        }

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.instance.picks_profile or not self.instance.pk:
            self.initial["profile"] = FROM_FIRST_PAGES

    def clean_profile(self) -> str:
        self.instance.picks_profile = self.cleaned_data["profile"] == FROM_FIRST_PAGES
        return Profile.MANUSCRIPT if self.instance.picks_profile else str(self.cleaned_data["profile"])


class CollectionForm(NewCollectionForm):
    segmenter = _optional_part(_("How characters are cut"), SEGMENTERS)
    classifier = _optional_part(_("How characters are recognised"), CLASSIFIERS)

    class Meta(NewCollectionForm.Meta):
        fields = (
            *("name", "description", "visibility", "shows_unverified", "teaches_site_model", "guidelines"),
            *("licence", "credit", "review_policy", "spot_check_percent", "profile", "segmenter", "classifier"),
        )


class DocumentForm(forms.ModelForm[Document]):
    class Meta:
        model = Document
        fields = (*CATALOGUE_HEADINGS, "folder", "licence", "credit", "source", "viewing_direction")
        widgets: ClassVar = dict.fromkeys(fields[:-1], _rows(1)) | {"number": forms.TextInput, "note": _rows(3)}


class SiteForm(forms.ModelForm[Site]):
    picture = forms.FileField(label=_("Logo"), required=False)
    removes_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        model = Site
        fields = ("name", "about", "terms", "licence")


class MetadataForm(forms.Form):
    label = forms.CharField(label=_("Label"), required=False)
    value = forms.CharField(label=_("Value"), required=False, widget=_rows(1))


MetadataForms = forms.formset_factory(MetadataForm, extra=3)


class RoleForm(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=MemberRole.choices, initial=MemberRole.VOLUNTEER)


class MembershipForm(RoleForm):
    trusted = forms.BooleanField(required=False)
    blocked = forms.BooleanField(required=False)
