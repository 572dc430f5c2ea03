"""Pages that a tutor sets, and how far each student has come."""

from collections import Counter
from typing import NamedTuple

from django.db.models import Q, QuerySet

from fudeato.accounts.models import User
from fudeato.library.access import Right, collections_for
from fudeato.library.models import Collection, Page
from fudeato.teaching.corrections import Correction, corrections_of
from fudeato.teaching.models import Assignment
from fudeato.transcription.figures import contributors
from fudeato.transcription.models import Vote


class Standing(NamedTuple):
    student: User
    glyphs: list[int]
    """For each page, those that they transcribed or reviewed."""
    corrections: list[Correction]


def possible_students(collection: Collection) -> QuerySet[User]:
    """Members who may transcribe, and others who have."""
    members = collection.memberships.filter(role__in=Right.TRANSCRIBE.value, blocked=False)
    guests = Q(pk__in=contributors(collection)) & ~Q(pk__in=collection.memberships.values("user"))
    return User.objects.filter(Q(pk__in=members.values("user")) | guests, is_active=True).order_by("username")


def assignments_for(student: User) -> QuerySet[Assignment]:
    theirs = Q(people=student) | Q(group__members=student)
    return Assignment.objects.filter(theirs, collection__in=collections_for(student, Right.TRANSCRIBE)).distinct()


def standings(assignment: Assignment, pages: list[Page]) -> list[Standing]:
    votes = Counter(
        Vote.objects.filter(glyph__page__in=pages, glyph__deleted_at=None).values_list("user", "glyph__page")
    )
    return [
        Standing(student, [votes[student.pk, page.pk] for page in pages], corrections_of(student, pages))
        for student in assignment.students()
    ]


def hand_on(old_page: Page, new_page: Page) -> None:
    """After a page was turned or split."""
    new_page.assignments.add(*old_page.assignments.all())
