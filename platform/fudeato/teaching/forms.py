from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Collection, Document, Page
from fudeato.teaching.assignments import possible_students
from fudeato.teaching.models import Assignment, StudyGroup
from fudeato.teaching.practice import MAX_TYPED
from fudeato.transcription.fields import MAX_COMMENT
from fudeato.transcription.models import Difficulty

MOST_PAGES = 50


class LevelForm(forms.Form):
    level = forms.ChoiceField(
        label=_("Pages to give me"), choices=[("", _("Follow my experience")), *Difficulty.choices], required=False
    )


class AnswerForm(forms.Form):
    typed = forms.CharField(
        label=_("Your reading"),
        max_length=MAX_TYPED,
        required=False,
        widget=forms.TextInput({"lang": "ja", "autocomplete": "off", "autofocus": True}),
    )


class SpotForm(forms.Form):
    x = forms.IntegerField(min_value=0)
    y = forms.IntegerField(min_value=0)


class QuestionForm(forms.Form):
    text = forms.CharField(label=_("Your question"), max_length=MAX_COMMENT, widget=forms.Textarea({"rows": 4}))


class GroupForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = StudyGroup
        fields = ("name", "members")
        widgets = {"members": forms.CheckboxSelectMultiple}  # noqa: RUF012

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["members"].queryset = possible_students(self.instance.collection)  # type: ignore[attr-defined]


class AssignmentForm(forms.ModelForm):  # type: ignore[type-arg]
    document: "forms.ModelChoiceField[Document]" = forms.ModelChoiceField(None, label=_("Document"))
    first = forms.IntegerField(label=_("From page number"), min_value=1, max_value=10**6, initial=1)
    last = forms.IntegerField(label=_("To page number"), min_value=1, max_value=10**6, initial=1)
    field_order = ("title", "document", "first", "last", "due", "group", "people")

    class Meta:
        model = Assignment
        fields = ("title", "due", "group", "people")
        widgets = {"people": forms.CheckboxSelectMultiple, "due": forms.DateInput({"type": "date"})}  # noqa: RUF012

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        collection: Collection = self.instance.collection
        self.pages: list[Page] = []
        choices = {
            "document": collection.documents.filter(hidden_at=None).order_by("number_key", "pk"),
            "group": collection.study_groups.order_by("name"),
            "people": possible_students(collection),
        }
        for name, rows in choices.items():
            self.fields[name].queryset = rows  # type: ignore[attr-defined]

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        document, first, last = (self.cleaned_data[name] for name in ("document", "first", "last"))
        if not first <= last <= (count := document.pages.count()):
            raise forms.ValidationError(_("Give page numbers from 1 to %(count)d, the lower first.") % {"count": count})
        if last - first >= MOST_PAGES:
            raise forms.ValidationError(_("An assignment takes at most %(count)d pages.") % {"count": MOST_PAGES})
        if not (self.cleaned_data["group"] or self.cleaned_data["people"]):
            raise forms.ValidationError(_("Choose a study group, or some people."))
        self.pages = list(document.pages.all()[first - 1 : last])
