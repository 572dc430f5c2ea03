"""Practice on verified lines. It reads transcriptions, and never writes one."""

import random
import re
from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.corpus.search.dictionary import forms
from fudeato.library.access import Right, pages_for, require
from fudeato.teaching.marking import Mark, mark
from fudeato.teaching.models import Attempt, Miss
from fudeato.transcription.handing_out import level_of, suited_to
from fudeato.transcription.models import Glyph, Legibility, Line, State
from fudeato_ocr.errors import InputError
from fudeato_ocr.spans import IN_THE_COLUMN

RETURNS_AFTER = (timedelta(minutes=5), timedelta(days=1), timedelta(days=7))
"""A miss, and then each right reading. After the last, the character counts as learnt."""
SHORTEST, LONGEST, MAX_TYPED = 3, 60, 200
EXAMPLES = 6
_JUST_DONE, _PAGES_TRIED, _LINES_TRIED, _MISSES_TRIED = 30, 12, 40, 10


def answer_of(line: Line) -> list[Glyph]:
    """Empty unless the line is fit for practice."""
    return next(_fit_lines(Line.objects.filter(pk=line.pk)), [])


def next_line(user: User) -> UUID | None:
    """One with a missed character that is due, or else one at the person's level, or else any."""
    recent = list(Attempt.objects.filter(user=user).order_by("-pk").values_list("line", flat=True)[:_JUST_DONE])
    for lines in _sources(user, recent):
        if fit := list(_fit_lines(lines)):
            return random.choice(fit)[0].line_id
    return None


def _sources(user: User, recent: list[UUID]) -> Iterator[QuerySet[Line]]:
    for miss in Miss.objects.filter(user=user, due_at__lte=timezone.now()).order_by("due_at")[:_MISSES_TRIED]:
        with_it = list(forms(user, miss.text, fold_kanji=False).values_list("line", flat=True)[:_LINES_TRIED])
        yield Line.objects.filter(pk__in=with_it).exclude(pk__in=recent)
        yield Line.objects.filter(pk__in=with_it).exclude(pk__in=recent[:1])
    pages = pages_for(user).filter(progress__verified__gte=SHORTEST).order_by("?").values_list("pk", flat=True)
    for choice in (*(pages.filter(suited) for suited in suited_to(level_of(user))), pages):
        lines = Line.objects.filter(page__in=list(choice[:_PAGES_TRIED]))
        yield lines.exclude(pk__in=recent)
    yield lines.exclude(pk__in=recent[:1])
    yield lines


def _fit_lines(lines: QuerySet[Line]) -> Iterator[list[Glyph]]:
    """With a known outline, and all verified and legible. Ruby and the editor's marks are not asked for."""
    shown = lines.filter(outline__isnull=False)
    glyphs = Glyph.objects.all().filter(line__in=shown, role__in=IN_THE_COLUMN).in_reading_order()
    for _line, group in groupby(glyphs, lambda glyph: glyph.line_id):
        line = [glyph for glyph in group if not glyph.text.isspace()]
        if SHORTEST <= len(line) <= LONGEST and all(map(_is_certain, line)):
            yield line


def _is_certain(glyph: Glyph) -> bool:
    return glyph.state == State.VERIFIED and glyph.legibility == Legibility.READABLE and not glyph.unsure


@transaction.atomic
def attempt(user: User, line: Line, answer: list[Glyph], typed: str) -> Attempt:
    require(user, Right.READ, line.page.document.collection)
    if re.search("[A-Za-z]", typed) and not any(re.search("[A-Za-z]", glyph.text) for glyph in answer):
        raise InputError(_("That has roman letters. Turn your Japanese input on."))
    marks = mark(answer, typed)
    _remember(user, marks)
    right = sum(each.is_right for each in marks)
    return Attempt.objects.create(user=user, line=line, typed=typed, characters=len(marks), right=right)


def _remember(user: User, marks: list[Mark]) -> None:
    """A right reading counts only once the character is due, so copying the answer just seen teaches nothing."""
    now, missed = timezone.now(), {each.glyph.text for each in marks if each.glyph and not each.is_right}
    for text in sorted(missed):
        Miss.objects.update_or_create({"streak": 0, "due_at": now + RETURNS_AFTER[0]}, user=user, text=text)
    for miss in Miss.objects.filter(user=user, due_at__lte=now, text__in=[m.glyph.text for m in marks if m.glyph]):
        miss.streak += 1
        if miss.streak < len(RETURNS_AFTER):
            miss.due_at = now + RETURNS_AFTER[miss.streak]
            miss.save()
        else:
            miss.delete()


def other_examples(user: User, glyph: Glyph) -> list[Glyph]:
    """Those of the same collection first, whose hands are most alike."""
    found: list[Glyph] = []
    for collection in (glyph.collection_id, None):
        others = forms(user, glyph.text, False, collection).exclude(pk__in=[glyph.pk, *(each.pk for each in found)])
        found += others.select_related("page", "line__region")[: EXAMPLES - len(found)]
    return found
