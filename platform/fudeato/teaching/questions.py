"""A question about a spot on a page, whether or not anything has been read there."""

from django.db import transaction

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Page
from fudeato.teaching.assignments import assignments_for
from fudeato.transcription.boxes import lies_in, on_page
from fudeato.transcription.comments import announce, curators_of
from fudeato.transcription.models import Comment, Glyph
from fudeato.transcription.progress import lock_page
from fudeato_ocr.page import Box


def spot_at(page: Page, x: int, y: int) -> Box:
    reach = max(1, min(page.width, page.height) // 12)
    return on_page(Box(x - reach, y - reach, 2 * reach, 2 * reach), page)


@transaction.atomic
def ask(user: User, page: Page, x: int, y: int, text: str) -> Comment:
    """It goes to those who set the person this page, or else to the curators. It changes no glyph's state."""
    require(user, Right.TRANSCRIBE, page.document.collection)
    lock_page(page)
    glyph = next((each for each in Glyph.objects.filter(page=page) if lies_in(Box(x, y, 0, 0), each.box)), None)
    spot, curators = list(spot_at(page, x, y)), curators_of(page)
    question = Comment(page=page, glyph=glyph, user=user, kind=Comment.Kind.QUESTION, text=text, spot=spot)
    tutors = assignments_for(user).filter(pages=page).values_list("tutor", flat=True)
    announce(question, curators.intersection(tutors) - {user.pk} or curators)
    return question
