from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fudeato.library.catalogue import Selection, year_of
from fudeato.library.models import CATALOGUE_HEADINGS, Document


def field_choices(labels: Iterable[str] = ()) -> list[tuple[str, Any]]:
    own = [(name, Document._meta.get_field(name).verbose_name) for name in CATALOGUE_HEADINGS]  # type: ignore[union-attr]
    return [*own, *((label, label) for label in labels)]


class YearField(forms.CharField):
    def clean(self, value: Any) -> int | None:
        if not (written := super().clean(value)):
            return None
        if not (year := year_of(written)):
            raise forms.ValidationError(_("Write a year such as 1833 or 天保4."))
        return year


class SelectionForm(forms.Form):
    described = forms.CharField(label=_("In the catalogue"), required=False, max_length=200)
    field = forms.CharField(label=_("Field"), required=False, widget=forms.Select)
    year_from = YearField(label=_("From the year"), required=False, max_length=20)
    year_to = YearField(label=_("To the year"), required=False, max_length=20)

    def offer_fields(self, labels: Iterable[str] = ()) -> None:
        self.fields["field"].widget.choices = [("", _("Any field")), *field_choices(labels)]

    @property
    def selection(self) -> Selection:
        asked = self.cleaned_data
        return Selection(
            asked.get("described", ""), asked.get("field", ""), asked.get("year_from"), asked.get("year_to")
        )
