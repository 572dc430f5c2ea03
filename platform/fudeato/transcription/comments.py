from collections.abc import Set
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.access import Right, collections_for, require
from fudeato.library.models import Membership, Page
from fudeato.transcription.models import Comment, Decision, Glyph, Notice, Vote
from fudeato.transcription.progress import lock_page
from fudeato_ocr.errors import InputError


@transaction.atomic
def add_comment(user: User, page: Page, comment_id: UUID, text: str, glyph_id: UUID | None) -> None:
    """Those who worked on the glyph or page, or wrote about it, get a notice. With no such person, the curators do."""
    require(user, Right.TRANSCRIBE, page.document.collection)
    lock_page(page)
    if Comment.objects.filter(pk=comment_id).exists():
        return
    if glyph_id and not Glyph.with_deleted.filter(page=page, pk=glyph_id).exists():
        raise InputError(_("That glyph is not on this page."))
    work = Vote.objects.filter(glyph=glyph_id) if glyph_id else Decision.objects.filter(page=page)
    concerned = set(work.values_list("user", flat=True).distinct())
    # A spot may have no glyph to answer on, so any later comment on the page may be the answer.
    thread = Comment.objects.filter(Q(glyph=glyph_id) | Q(kind=Comment.Kind.QUESTION), page=page)
    concerned |= set(thread.values_list("user", flat=True))
    comment = Comment(id=comment_id, page=page, glyph_id=glyph_id, user=user, text=text)
    announce(comment, concerned - {None, user.pk} or curators_of(page))


def announce(comment: Comment, user_ids: Set[int | None]) -> None:
    comment.save(force_insert=True)
    Notice.objects.bulk_create(Notice(user_id=pk, comment=comment) for pk in user_ids if pk and pk != comment.user_id)


def curators_of(page: Page) -> set[int | None]:
    """The site's admins stand in where a collection has none."""
    members = Membership.objects.filter(
        role__in=Right.CURATE.value, collection=page.document.collection_id, blocked=False, user__is_active=True
    )
    site_admins = User.objects.filter(is_superuser=True, is_active=True)
    return set(members.values_list("user", flat=True) or site_admins.values_list("pk", flat=True))


def notices_for(user: User) -> QuerySet[Notice]:
    readable = Q(comment__page__document__collection__in=collections_for(user), comment__page__removed_at=None)
    return Notice.objects.filter(readable, user=user)
