"""Turns or splits a page, and takes its transcription along."""

from collections.abc import Sequence
from functools import partial

from django.db import transaction

from fudeato.learning.suggest import queue_suggestions
from fudeato.library.models import Page
from fudeato.library.reshape_page import Edit, draft_pages, place_box, replace_page
from fudeato.teaching.assignments import hand_on
from fudeato.transcription.carry_over import carry_over


def reshape(page_id: int, edits: Sequence[Edit]) -> None:
    page = Page.objects.filter(pk=page_id).first()
    if page is None:
        return
    drafts = draft_pages(page, edits)
    with transaction.atomic():
        for new_page in replace_page(page, drafts):
            edit = new_page.edits[-1]
            carry_over(page, new_page, partial(place_box, page, edit), edit.get("turn", 0))
            hand_on(page, new_page)
            queue_suggestions(new_page)
