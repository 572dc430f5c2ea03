from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fudeato.accounts.requests import Visitor
from fudeato.corpus.formats.catalogue import USUAL_RELEASE, format_choices
from fudeato.corpus.search.find import CURSOR, LONGEST_QUERY, Query, Within
from fudeato.corpus.transcripts import Include
from fudeato.library.access import collections_for, documents_for
from fudeato.library.catalogue import other_labels
from fudeato.library.models import Collection
from fudeato.library.selection_form import SelectionForm


class ExportForm(forms.Form):
    format = forms.ChoiceField(label=_("Format"), choices=format_choices)
    include = forms.ChoiceField(label=_("Text to include"), choices=Include.choices)
    run_on = forms.BooleanField(label=_("Run lines on"), required=False)
    modern_forms = forms.BooleanField(label=_("Modern character forms"), required=False)
    scans = forms.BooleanField(label=_("The scan on the facing page"), required=False)

    def __init__(self, data: Any, collection: Collection) -> None:
        super().__init__(data)
        self.fields["document"] = forms.ModelChoiceField(
            collection.documents.filter(hidden_at=None).order_by("number_key", "pk"),
            label=_("Document"),
            required=False,
            empty_label=_("All documents"),
        )


class ReleaseForm(forms.Form):
    formats = forms.MultipleChoiceField(
        label=_("Formats"), choices=format_choices, initial=USUAL_RELEASE, widget=forms.CheckboxSelectMultiple
    )
    notes = forms.CharField(label=_("Notes"), required=False, widget=forms.Textarea({"rows": 2}))


class LookupForm(forms.Form):
    q = forms.CharField(max_length=LONGEST_QUERY, required=False)
    fold_kanji = forms.BooleanField(label=_("Old and new kanji forms alike (國 and 国)"), required=False)

    def __init__(self, data: Any, visitor: Visitor) -> None:
        super().__init__(data)
        readable = collections_for(visitor).order_by("name")
        self.fields["collection"] = forms.ModelChoiceField(
            readable, label=_("Collection"), required=False, empty_label=_("All collections")
        )

    @property
    def collection_id(self) -> int | None:
        chosen = self.cleaned_data["collection"]
        return chosen.pk if chosen else None


class SearchForm(LookupForm, SelectionForm):
    fold_kanji = forms.BooleanField(required=False, widget=forms.HiddenInput)
    fold_variants = forms.BooleanField(label=_("Other spellings too (嶋 and 島, ゟ and より)"), required=False)
    fold_kana = forms.BooleanField(label=_("Voiced and plain kana alike (が and か)"), required=False)
    verified = forms.BooleanField(label=_("Verified glyphs only"), required=False)
    within = forms.ChoiceField(label=_("Search in"), choices=Within.choices, required=False)
    cursor = forms.RegexField(CURSOR, required=False)

    def __init__(self, data: Any, visitor: Visitor) -> None:
        super().__init__(data, visitor)
        chosen = str(data.get("collection", ""))
        in_one = documents_for(visitor).filter(
            collection=int(chosen) if chosen.isdecimal() and len(chosen) < 18 else None
        )
        self.offer_fields(other_labels(in_one))

    @property
    def query(self) -> Query:
        asked = self.cleaned_data
        options = {name: asked[name] for name in ("fold_kanji", "fold_kana", "fold_variants")}
        options |= {"include": Include.VERIFIED if asked["verified"] else Include.ALL, "collection": self.collection_id}
        return Query(
            asked["q"], operators=True, within=asked["within"] or Within.TEXT, selection=self.selection, **options
        )

    @property
    def is_narrowed(self) -> bool:
        return any(self.selection) or self.cleaned_data.get("within") not in ("", Within.TEXT)


class DictionaryForm(LookupForm):
    document = forms.IntegerField(min_value=1, required=False)
