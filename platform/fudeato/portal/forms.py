from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from fudeato.accounts.models import Site
from fudeato.learning.methods import LABELS, METHODS, PROFILES, check_suited, choices_for
from fudeato.library.models import CATALOGUE_HEADINGS, Collection, Document, MemberRole
from fudeato_ocr.profiles import Profile

FROM_FIRST_PAGES = "first_pages"


def _optional_part(part: str) -> forms.ChoiceField:
    return forms.ChoiceField(label=LABELS[part], choices=choices_for(part), required=False)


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
    segmenter = _optional_part("segmenter")
    classifier = _optional_part("classifier")

    class Meta(NewCollectionForm.Meta):
        fields = (
            *("name", "description", "visibility", "shows_unverified", "teaches_site_model", "guidelines"),
            *("licence", "credit", "review_policy", "spot_check_percent", "profile", "segmenter", "classifier"),
        )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for part in () if self.is_bound else METHODS:
            offered = choices_for(part, self.instance.profile, getattr(self.instance, part))
            self.fields[part].choices = offered  # type: ignore[attr-defined]

    def clean(self) -> None:
        super().clean()
        if {"profile", *METHODS} & set(self.changed_data):
            check_suited(self.cleaned_data)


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
