import uuid
from typing import Any

from django import forms
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from fudeato.accounts.models import Scope, Site, User


class AgreementForm(forms.Form):
    """allauth adds this to its own form for signing up."""

    field_order = ("username", "email", "password1")

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._site = site = Site.current()
        if site.terms or site.licence:
            label = _("I accept the terms, and give my transcriptions under %(licence)s.") % {"licence": site.licence}
            link = format_html('<a href="{}" target="_blank">{}</a>', reverse("portal:terms"), _("Terms of use"))
            self.fields["agrees"] = forms.BooleanField(
                label=label if site.licence else _("I accept the terms."), help_text=link, label_suffix=""
            )

    def signup(self, request: HttpRequest, user: User) -> None:
        if "agrees" in self.fields:
            user.agreed_at, user.agreed_licence = timezone.now(), self._site.licence
            user.save(update_fields=["agreed_at", "agreed_licence"])


class ProfileForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ("display_name", "credit_by_name", "on_leaderboard")


class TokenForm(forms.Form):
    once = forms.UUIDField(initial=uuid.uuid4, required=False, widget=forms.HiddenInput)
    name = forms.CharField(label=_("What is it for?"), max_length=100)
    scopes = forms.MultipleChoiceField(
        label=_("It may"), choices=Scope.choices, initial=[Scope.READ], widget=forms.CheckboxSelectMultiple
    )


class PasswordCheckForm(forms.Form):
    password = forms.CharField(label=_("Your password"), strip=False, widget=forms.PasswordInput)

    def __init__(self, user: User, *args: Any) -> None:
        super().__init__(*args)
        self.user = user

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError(_("That is not your password."))
