from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fudeato.accounts.requests import Visitor
from fudeato.corpus.formats.catalogue import FORMATS, format_choices
from fudeato.corpus.search.find import CURSOR, LONGEST_QUERY
from fudeato.corpus.transcripts import Include
from fudeato.library.access import collections_for
from fudeato.library.models import Collection


class ExportForm(forms.Form):
    format = forms.ChoiceField(label=_("Format"), choices=format_choices)
    include = forms.ChoiceField(label=_("Glyphs"), choices=Include.choices)

    def __init__(self, data: Any, collection: Collection) -> None:
        super().__init__(data)
        self.fields["document"] = forms.ModelChoiceField(
            collection.documents.order_by("pk"), label=_("Document"), required=False, empty_label=_("All documents")
        )


class ReleaseForm(forms.Form):
    formats = forms.MultipleChoiceField(
        label=_("Formats"), choices=format_choices, initial=list(FORMATS), widget=forms.CheckboxSelectMultiple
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


class SearchForm(LookupForm):
    fold_kana = forms.BooleanField(label=_("Voiced and plain kana alike (が and か)"), required=False)
    verified = forms.BooleanField(label=_("Verified glyphs only"), required=False)
    cursor = forms.RegexField(CURSOR, required=False)


class DictionaryForm(LookupForm):
    document = forms.IntegerField(min_value=1, required=False)
