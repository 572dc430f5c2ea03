"""Runs simulated volunteers against a site, and checks afterwards that what it acknowledged is there."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple, Self

from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Decision, Glyph
from tests.support.browser import session_cookie
from tests.support.factories import make_user
from tests.support.processes import Site

PAGES_EACH = 8
ARRIVALS_A_SECOND = 20


class Timing(NamedTuple):
    at: float
    name: str
    milliseconds: float
    ok: bool


class Crowd:
    """At work inside a `with` block."""

    def __init__(self, site: Site, collection: Collection, size: int, types: bool = True) -> None:
        self.site, self.size = site, size
        # Not in TMPDIR, which the fault script fills.
        self._scratch = tempfile.TemporaryDirectory(prefix="fudeato-crowd-", dir="/tmp")
        self.folder = Path(self._scratch.name)
        pages = list(Page.objects.filter(document__collection=collection).values_list("pk", flat=True))
        # Spread over the whole table, so that the pages in use are not all neighbours on disk.
        pages = pages[:: max(1, len(pages) // (size * PAGES_EACH))]
        people = [make_user("simulated") for _ in range(size)]
        plan = [
            {"user": user.pk, "session": session_cookie(user, site.url)["value"], "pages": pages[seat::size]}
            for seat, user in enumerate(people)
        ]
        (self.folder / "plan.json").write_text(json.dumps([seat | {"types": types} for seat in plan]))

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
        """A save is lost when its decision is missing, or its glyph lacks the text that was saved last."""
        saves = self._rows("acknowledged.jsonl")
        decisions = Decision.objects.filter(pk__in=[decision for decision, _glyph, _text in saves]).count()
        wanted = {glyph: text for _decision, glyph, text in saves}
        stored = {str(pk): text for pk, text in Glyph.objects.filter(pk__in=wanted).values_list("pk", "text")}
        return len(saves), len(saves) - decisions + sum(stored.get(pk) != text for pk, text in wanted.items())

    def _rows(self, name: str) -> list[list]:
        path = self.folder / name
        return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []
