"""The archive's own name, logo, about page and terms."""

import uuid
from pathlib import Path

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fudeato.accounts.models import Site
from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.library.access import require_site_admin
from fudeato.library.guidelines import render_markdown
from fudeato.library.storage import scratch_folder, store
from fudeato.portal.forms import SiteForm
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box

LOGO_HEIGHT = 128


@require_safe
def about(request: HttpRequest) -> HttpResponse:
    context = {"heading": _("About this site"), "text": render_markdown(Site.current().about)}
    return render(request, "portal/site_text.html", context)


@require_safe
def terms(request: HttpRequest) -> HttpResponse:
    site = Site.current()
    context = {"heading": _("Terms of use"), "text": render_markdown(site.terms), "licence": site.licence}
    return render(request, "portal/site_text.html", context)


@require_safe
def logo(request: HttpRequest) -> FileResponse:
    if not (stored := Site.current().logo):
        raise Http404
    return FileResponse(stored.open("rb"), content_type="image/png", headers={"Cache-Control": "max-age=86400"})


@login_required
def site_settings(request: SignedInRequest) -> HttpResponse:
    require_site_admin(request.user)
    site = Site.current()
    form = SiteForm(posted(request), request.FILES or None, instance=site)
    if form.is_valid():
        try:
            if form.cleaned_data["picture"] or form.cleaned_data["removes_logo"]:
                site.logo = _stored_logo(form.cleaned_data["picture"]) if form.cleaned_data["picture"] else ""
        except InputError as error:
            form.add_error("picture", str(error))
        else:
            site.save()
            messages.success(request, _("Saved."))
            return redirect("portal:site_settings")
    return render(request, "portal/site_settings.html", {"form": form})


def _stored_logo(upload: "UploadedFile[bytes]") -> str:
    """Drawn afresh, so that nothing but pixels is ever served."""
    with scratch_folder() as folder:
        given, drawn = Path(folder) / "given", Path(folder) / "logo.png"
        with given.open("wb") as file:
            file.writelines(upload.chunks())
        scan = Scan.open(given, name=upload.name or "")
        scale = min(1, LOGO_HEIGHT / scan.height, 4 * LOGO_HEIGHT / scan.width)
        size = (max(1, round(side * scale)) for side in (scan.width, scan.height))
        with scan.decoding():
            drawn.write_bytes(scan.sized(Box(0, 0, scan.width, scan.height), *size).pngsave_buffer(keep="none"))
        return store(drawn, f"site/{uuid.uuid4().hex}.png")
