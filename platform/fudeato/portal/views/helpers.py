from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from fudeato.accounts.requests import SignedInRequest
from fudeato_ocr.errors import InputError


def button(act: Callable[..., str]) -> Callable[..., HttpResponse]:
    """A view behind a button: it shows what `act` returns, or why it was refused, on the page that it came from."""

    @login_required
    @require_POST
    @wraps(act)
    def view(request: SignedInRequest, **arguments: Any) -> HttpResponse:
        try:
            messages.success(request, act(request, **arguments))
        except InputError as error:
            messages.error(request, str(error))
        origin = request.headers.get("Referer", "")
        return redirect(origin if url_has_allowed_host_and_scheme(origin, request.get_host()) else "/")

    return view


def cleaned(form: forms.Form) -> dict[str, Any]:
    if not form.is_valid():
        raise InputError(" ".join(f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items()))
    return form.cleaned_data


def listing(request: HttpRequest, rows: QuerySet[Any], size: int = 50) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))
