"""Who may do what in a collection. Every route and operation asks here."""

from enum import Enum

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from fudeato.accounts.requests import Visitor
from fudeato.jobs.models import Job
from fudeato.library.models import OPEN_TO_READ, Collection, Document, MemberRole, Membership, Page, Visibility
from fudeato.rows import run, select_together

_MEMBERSHIP = "SELECT role, blocked FROM library_membership WHERE collection_id = %s AND user_id = %s"
_PAGE = """
    library_page
    JOIN library_document ON library_document.id = document_id
    JOIN library_collection ON library_collection.id = collection_id
    WHERE library_page.id = %s AND removed_at IS NULL
"""


class Right(Enum):
    """Each right's value is the roles that have it."""

    READ = tuple(MemberRole)
    TRANSCRIBE = (MemberRole.ADMIN, MemberRole.CURATOR, MemberRole.VOLUNTEER)
    CURATE = (MemberRole.ADMIN, MemberRole.CURATOR)
    ADMINISTER = (MemberRole.ADMIN,)


def collections_for(visitor: Visitor, right: Right = Right.READ) -> QuerySet[Collection]:
    if visitor.is_superuser:
        return Collection.objects.all()
    public = Q(visibility__in=OPEN_TO_READ if right is Right.READ else [Visibility.PUBLIC])
    if not visitor.is_authenticated:
        return Collection.objects.filter(public) if right is Right.READ else Collection.objects.none()
    memberships = Membership.objects.filter(user=visitor)
    allowed = Q(pk__in=memberships.filter(role__in=right.value, blocked=False).values("collection"))
    if right is Right.READ:
        allowed |= public
    elif right is Right.TRANSCRIBE:
        # In a public collection, everyone without a role is a volunteer.
        allowed |= public & ~Q(pk__in=memberships.values("collection"))
    return Collection.objects.filter(allowed)


def documents_for(visitor: Visitor) -> QuerySet[Document]:
    """A hidden one exists only for its collection's admins."""
    shown = Q(hidden_at=None) | Q(collection__in=collections_for(visitor, Right.ADMINISTER))
    return Document.objects.filter(shown, collection__in=collections_for(visitor))


def pages_for(visitor: Visitor, right: Right = Right.READ) -> QuerySet[Page]:
    return Page.objects.filter(document__collection__in=collections_for(visitor, right))


def can(visitor: Visitor, right: Right, collection: Collection) -> bool:
    """`collections_for` for one collection, but cheap enough for every tile and every save."""
    if visitor.is_superuser or (right is Right.READ and collection.visibility in OPEN_TO_READ):
        return True
    if not visitor.is_authenticated:
        return False
    for role, blocked in run(_MEMBERSHIP, collection.pk, visitor.pk):
        return role in right.value and not blocked
    return collection.visibility == Visibility.PUBLIC and right is Right.TRANSCRIBE


def require(visitor: Visitor, right: Right, collection: Collection) -> None:
    """What a visitor may not read does not exist for them."""
    if can(visitor, right, collection):
        return
    if right is Right.READ or not can(visitor, Right.READ, collection):
        raise Http404
    raise PermissionDenied


def require_site_admin(visitor: Visitor) -> None:
    if not visitor.is_superuser:
        raise PermissionDenied


def get_collection(visitor: Visitor, pk: int, right: Right = Right.READ) -> Collection:
    collection = get_object_or_404(Collection, pk=pk)
    require(visitor, right, collection)
    return collection


def get_document(visitor: Visitor, pk: int, right: Right = Right.READ) -> Document:
    document = get_object_or_404(Document.objects.select_related("collection"), pk=pk)
    if document.hidden_at and not can(visitor, Right.ADMINISTER, document.collection):
        raise Http404
    require(visitor, right, document.collection)
    return document


def get_page(visitor: Visitor, pk: int, right: Right = Right.READ) -> Page:
    if not (page := find_page(pk)):
        raise Http404
    require(visitor, right, page.document.collection)
    return page


def get_page_to_look_at(visitor: Visitor, pk: int) -> Page:
    """A collection's admins may also look at what they have hidden."""
    try:
        return get_page(visitor, pk)
    except Http404:
        theirs = Page.with_removed.filter(document__collection__in=collections_for(visitor, Right.ADMINISTER))
        return get_object_or_404(theirs.exclude(hiding=""), pk=pk)


def error_for(visitor: Visitor, job: Job | None, collection: Collection) -> str:
    """It can name the server's files, so it is only for whoever started the job, and for those who oversee jobs."""
    if job and visitor.is_authenticated and (job.created_by_id == visitor.pk or can(visitor, Right.CURATE, collection)):
        return job.error
    return ""


def find_page(pk: int) -> Page | None:
    """With its document and collection, for a caller that goes on to `require` a right."""
    if not (0 < pk < 2**63 and (found := select_together((Page, Document, Collection), _PAGE, pk))):
        return None
    page: Page = found[0]
    page.document, page.document.collection = found[1:]
    return page
