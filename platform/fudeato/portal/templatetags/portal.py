from typing import Any

from django import template
from django.utils.translation import gettext_lazy as _

from fudeato.intake.contributing import may_contribute
from fudeato.jobs.models import Job
from fudeato.library.access import Right, can, error_for
from fudeato.library.iiif import image_path
from fudeato.library.models import Collection

register = template.Library()

TABS = (
    ("portal:collection", _("Documents"), Right.READ),
    ("transcription:characters", _("Glyph grid"), Right.TRANSCRIBE),
    ("tags:index", _("Index"), Right.READ),
    ("corpus:downloads", _("Downloads"), Right.READ),
    ("transcription:disputes", _("Disputes"), Right.CURATE),
    ("teaching:assignments", _("Assignments"), Right.CURATE),
    ("portal:dashboard", _("Dashboard"), Right.CURATE),
    ("intake:import", _("Import"), Right.ADMINISTER),
    ("learning:lexicons", _("Lexicons"), Right.ADMINISTER),
    ("learning:collection_model", _("Model"), Right.ADMINISTER),
    ("learning:engines", _("Engines"), Right.ADMINISTER),
    ("portal:members", _("Members"), Right.ADMINISTER),
    ("portal:collection_settings", _("Settings"), Right.ADMINISTER),
)
TAB_OF_INNER_PAGE = {
    "tags:entry": "tags:index",
    "learning:trial": "portal:collection_settings",
    "corpus:release": "corpus:downloads",
    "learning:lexicon": "learning:lexicons",
    "teaching:assignment": "teaching:assignments",
    "teaching:group": "teaching:assignments",
    "teaching:new_group": "teaching:assignments",
    "intake:division": "intake:import",
    "intake:catalogue": "intake:import",
}


@register.inclusion_tag("portal/collection_tabs.html", takes_context=True)
def collection_tabs(context: template.RequestContext, collection: Collection) -> dict[str, Any]:
    rights = {right for right in Right if can(context.request.user, right, collection)}
    tabs = [(name, label) for name, label, right in TABS if right in rights]
    if Right.ADMINISTER not in rights and may_contribute(context.request.user, collection):
        tabs.append(("intake:contribute", _("Upload")))
    route = context.request.resolver_match.view_name if context.request.resolver_match else ""
    return {"collection": collection, "tabs": tabs, "here": TAB_OF_INNER_PAGE.get(route, route)}


@register.simple_tag(takes_context=True)
def cause_of_failure(context: template.RequestContext, job: Job | None, collection: Collection) -> str:
    return error_for(context.request.user, job, collection)


@register.simple_tag
def thumbnail(page_id: int, side: int = 320) -> str:
    return image_path(page_id, fit=(side, side))


@register.inclusion_tag("portal/bar.html")
def bar(verified: int, confirmed: int, total: int) -> dict[str, int]:
    """Whole percents, rounded down, so that 100% means all."""
    return {"verified": 100 * verified // max(1, total), "decided": 100 * (verified + confirmed) // max(1, total)}


@register.filter
def percent(share: float | None) -> str:
    return "—" if share is None else f"{share:.0%}"
