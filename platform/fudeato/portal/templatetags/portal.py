from typing import Any

from django import template
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext_lazy as _

from fudeato.library.access import Right, can
from fudeato.library.models import Collection

register = template.Library()

TABS = (
    ("portal:collection", _("Documents"), Right.READ),
    ("transcription:characters", _("Glyph grid"), Right.TRANSCRIBE),
    ("corpus:downloads", _("Downloads"), Right.READ),
    ("transcription:disputes", _("Disputes"), Right.CURATE),
    ("portal:dashboard", _("Dashboard"), Right.CURATE),
    ("intake:import", _("Import"), Right.ADMINISTER),
    ("learning:lexicons", _("Lexicons"), Right.ADMINISTER),
    ("portal:members", _("Members"), Right.ADMINISTER),
    ("portal:collection_settings", _("Settings"), Right.ADMINISTER),
)


@register.inclusion_tag("portal/collection_tabs.html", takes_context=True)
def collection_tabs(context: template.RequestContext, collection: Collection) -> dict[str, Any]:
    rights = {right for right in Right if can(context.request.user, right, collection)}
    tabs = []
    for name, label, right in TABS:
        try:
            if right in rights:
                tabs.append((reverse(name, args=[collection.pk]), label))
        except NoReverseMatch:
            pass
    return {"tabs": tabs, "here": context.request.path}
