"""A learner's own pages."""

from itertools import groupby
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Count, Max, Prefetch, Sum
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.corpus.formats.pictures import with_margin
from fudeato.library.access import Right, get_page, pages_for
from fudeato.library.iiif import image_path
from fudeato.library.models import Page
from fudeato.teaching import practice, questions
from fudeato.teaching.assignments import assignments_for
from fudeato.teaching.corrections import corrections_of
from fudeato.teaching.forms import AnswerForm, LevelForm, QuestionForm, SpotForm
from fudeato.teaching.marking import mark
from fudeato.teaching.models import Attempt, Miss
from fudeato.transcription.boxes import box_around
from fudeato.transcription.handing_out import level_of
from fudeato.transcription.models import ChosenLevel, Decision, Line
from fudeato_ocr.errors import InputError

ASSIGNMENTS_SHOWN = 20
MISSES_SHOWN = 60
PAGES_AT_A_TIME = 20
ASKING_WIDTH = 1100


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def home(request: SignedInRequest) -> HttpResponse:
    user, chosen = request.user, ChosenLevel.objects.filter(user=request.user)
    form = LevelForm(posted(request), initial={"level": chosen.values_list("level", flat=True).first()})
    if form.is_valid():
        if form.cleaned_data["level"]:
            ChosenLevel.objects.update_or_create(form.cleaned_data, user=user)
        else:
            chosen.delete()
        messages.success(request, _("Saved."))
        return redirect("teaching:home")
    pages = Prefetch("pages", Page.objects.select_related("document", "progress"))
    sums = {"lines": Count("pk"), "asked": Sum("characters"), "read": Sum("right")}
    context = {
        "form": form,
        "level": level_of(user),
        "totals": Attempt.objects.filter(user=user).aggregate(**sums),
        "misses": Miss.objects.filter(user=user).order_by("due_at")[:MISSES_SHOWN],
        "assignments": assignments_for(user).prefetch_related(pages).order_by("-due")[:ASSIGNMENTS_SHOWN],
    }
    return render(request, "teaching/home.html", context)


@require_safe
@login_required
def next_line(request: SignedInRequest) -> HttpResponse:
    if line_id := practice.next_line(request.user):
        return redirect("teaching:line", line_id)
    messages.info(request, _("No verified line is ready for practice yet."))
    return redirect("teaching:home")


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def line(request: SignedInRequest, line_id: UUID) -> HttpResponse:
    line = get_object_or_404(Line, pk=line_id)
    line.page = get_page(request.user, line.page_id)
    if not (answer := practice.answer_of(line)) or not (box := box_around(line.outline)):
        messages.info(request, _("That line cannot be used for practice just now."))
        return redirect("teaching:home")
    form = AnswerForm(posted(request))
    if form.is_valid():
        try:
            made = practice.attempt(request.user, line, answer, form.cleaned_data["typed"])
            return redirect(reverse("teaching:line", args=[line.pk], query={"attempt": made.pk}))
        except InputError as error:
            form.add_error("typed", str(error))
    context: dict[str, object] = {"page": line.page, "form": form, "is_wide": line.region.horizontal}
    context["picture"] = image_path(line.page_id, with_margin(box, line.page), (1400, 1400), line.region.turn)
    if (asked := request.GET.get("attempt", "")).isdecimal() and len(asked) < 18:
        marks = mark(answer, get_object_or_404(Attempt, pk=int(asked), user=request.user, line=line).typed)
        missed = {each.glyph.text: each.glyph for each in marks if each.glyph and not each.is_right}
        context |= {"marks": marks, "right": sum(each.is_right for each in marks)}
        context["missed"] = [(glyph, practice.other_examples(request.user, glyph)) for glyph in missed.values()]
    return render(request, "teaching/line.html", context)


@require_safe
@login_required
def corrections(request: SignedInRequest) -> HttpResponse:
    worked_on = Decision.objects.filter(user=request.user, page__in=pages_for(request.user)).values("page")
    latest = worked_on.annotate(last=Max("created_at")).order_by("-last", "page")
    listed = Paginator(latest, PAGES_AT_A_TIME).get_page(request.GET.get("page"))
    pages = Page.objects.select_related("document").in_bulk([row["page"] for row in listed])
    found = corrections_of(request.user, list(pages.values()))
    by_page = {pk: list(group) for pk, group in groupby(found, lambda each: each.glyph.page_id)}
    rows = [(pages[row["page"]], by_page[row["page"]]) for row in listed if row["page"] in by_page]
    return render(request, "teaching/corrections.html", {"listing": listed, "rows": rows})


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def ask(request: SignedInRequest, page_id: int) -> HttpResponse:
    """The page is an image button, so the browser sends the point that was clicked, in the picture's pixels."""
    page = get_page(request.user, page_id, Right.TRANSCRIBE)
    scale, point = max(1, page.width / ASKING_WIDTH), SpotForm(request.GET)
    context: dict[str, object] = {"page": page, "width": round(page.width / scale)}
    if not point.is_valid():
        context["picture"] = image_path(page.pk, fit=(ASKING_WIDTH, 3 * ASKING_WIDTH))
        return render(request, "teaching/ask.html", context)
    if point.cleaned_data["x"] > page.width or point.cleaned_data["y"] > page.height:
        raise Http404
    x, y = (min(round(point.cleaned_data[n] * scale), end - 1) for n, end in (("x", page.width), ("y", page.height)))
    form = QuestionForm(posted(request))
    if form.is_valid():
        question = questions.ask(request.user, page, x, y, form.cleaned_data["text"])
        return redirect(question)
    context |= {"form": form, "picture": image_path(page.pk, questions.spot_at(page, x, y), (480, 480))}
    return render(request, "teaching/ask.html", context)
