"""Runs simulated volunteers against a site, and checks afterwards that what it acknowledged is there."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

from django.db.models import Q

from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Decision, Glyph, Status
from tests.support.browser import session_cookie
from tests.support.factories import make_user
from tests.support.processes import Site

PAGES_EACH = 8
REVIEWERS_ONE_IN = 4
ARRIVALS_A_SECOND = 20


class Timing(NamedTuple):
    at: float
    name: str
    milliseconds: float
    ok: bool


def _shares(pages: Iterable[int], people: int) -> list[list[int]]:
    """Spread over the whole table, so that the pages in use are not all neighbours on disk."""
    pages = list(pages)
    pages = pages[:: max(1, len(pages) // max(1, people * PAGES_EACH))]
    return [pages[seat::people] for seat in range(people)]


class Crowd:
    """At work inside a `with` block."""

    def __init__(self, site: Site, collection: Collection, size: int, types: bool = True) -> None:
        self.site, self.size = site, size
        # Not in TMPDIR, which the fault script fills.
        self._scratch = tempfile.TemporaryDirectory(prefix="fudeato-crowd-", dir="/tmp")
        self.folder = Path(self._scratch.name)
        pages = Page.objects.filter(document__collection=collection).values_list("pk", flat=True)
        waiting, reviewers = Q(progress__status=Status.REVIEW), size // REVIEWERS_ONE_IN
        seats = [("review", own) for own in _shares(pages.filter(waiting), reviewers)]
        seats += [("type" if types else "edit", own) for own in _shares(pages.exclude(waiting), size - reviewers)]
        plan = []
        for work, own in seats:
            user = make_user("simulated")
            session = session_cookie(user, site.url)["value"]
            plan.append({"user": user.pk, "session": session, "work": work, "pages": own})
        (self.folder / "plan.json").write_text(json.dumps(plan))

    def __enter__(self) -> Self:
        options = ["--headless", "--only-summary", "--loglevel=CRITICAL", f"--host={self.site.url}"]
        options += [f"--users={self.size}", f"--spawn-rate={ARRIVALS_A_SECOND}", "--stop-timeout=5"]
        self.locust = subprocess.Popen(
            [sys.executable, "-m", "locust", "-f", Path(__file__).with_name("locustfile.py"), *options],
            env=os.environ | {"CROWD_FOLDER": str(self.folder)},
            stdin=subprocess.DEVNULL,
        )
        return self

    def __exit__(self, *_exception: object) -> None:
        self.locust.send_signal(signal.SIGTERM)
        self.locust.wait()

    def timings(self, since: float = 0) -> list[Timing]:
        return [timing for row in self._rows("timings.jsonl") if (timing := Timing(*row)).at >= since]

    def acknowledged_and_lost(self) -> tuple[int, int]:
        """A save is lost when its decision is missing, or a glyph lacks the text or verdict that was saved last."""
        saves = self._rows("acknowledged.jsonl")
        decisions = Decision.objects.filter(pk__in=[decision for decision, _field, _values in saves]).count()
        lost = len(saves) - decisions
        for field in ("text", "state"):
            wanted = {pk: value for _, name, values in saves if name == field for pk, value in values.items()}
            stored = {str(pk): value for pk, value in Glyph.objects.filter(pk__in=wanted).values_list("pk", field)}
            lost += sum(stored.get(pk) != value for pk, value in wanted.items())
        return len(saves), lost

    def _rows(self, name: str) -> list[list]:
        path = self.folder / name
        return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []
