"""A simulated volunteer for Locust. benchmarks/crowd.py starts it, and writes the plan that it follows."""

import json
import os
import random
import time
import uuid
from pathlib import Path

from locust import FastHttpUser, events, task

FOLDER = Path(os.environ["CROWD_FOLDER"])
SEATS = json.loads((FOLDER / "plan.json").read_text())
ACKNOWLEDGED = (FOLDER / "acknowledged.jsonl").open("w", buffering=1)
TIMINGS = (FOLDER / "timings.jsonl").open("w", buffering=1)
CSRF = "c" * 32
SAVES_A_PAGE = 30
SECONDS_A_SAVE = 2


@events.request.add_listener
def record(name: str, response_time: float, exception: Exception | None, **_: object) -> None:
    print(json.dumps([time.time(), name, response_time, exception is None]), file=TIMINGS)


class Volunteer(FastHttpUser):
    def wait_time(self) -> float:
        """Locust's constant pacing counts from a user's creation, and would bring everyone back into step."""
        self.due = max(self.due + SECONDS_A_SAVE, time.monotonic())
        return max(0, self.due - time.monotonic())

    def on_start(self) -> None:
        self.seat = SEATS.pop()
        self.random = random.Random(self.seat["user"])
        self.headers = {"Cookie": f"sessionid={self.seat['session']}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        self.unsent: dict | None = None
        self.page: int | None = None
        self.glyphs: list[dict] = []
        # Real people do not start in step, nor finish their pages together.
        time.sleep(self.random.uniform(0, SECONDS_A_SAVE))
        self.open_page(self.random.randint(1, SAVES_A_PAGE))
        self.due = time.monotonic()

    @task
    def work(self) -> None:
        if not self.glyphs and not self.unsent:
            self.open_page(SAVES_A_PAGE)
        if self.glyphs or self.unsent:
            self.save()

    def open_page(self, saves: int) -> None:
        if self.page:
            self.client.post(f"/pages/{self.page}/lease/release/", name="release", headers=self.headers)
        self.page = self.seat["pages"].pop(0)
        self.seat["pages"].append(self.page)
        self.client.get(f"/pages/{self.page}/", name="open", headers=self.headers)
        self.client.post(f"/pages/{self.page}/lease/", name="lease", headers=self.headers)
        answer = self.client.get(f"/pages/{self.page}/transcription/", name="glyphs", headers=self.headers)
        glyphs = answer.json()["glyphs"] if answer.status_code == 200 else []
        self.glyphs, self.lines = glyphs[:saves], {}
        for glyph in glyphs:
            self.lines.setdefault(glyph["line"], []).append(glyph["id"])

    def save(self) -> None:
        """As the editor does, it sends a decision again until it is answered."""
        if not self.unsent:
            was = self.glyphs.pop()
            now = was | {"text": self.random.choice([text for text in "あいうえお" if text != was["text"]])}
            change = {"id": was["id"], "was": was, "now": now, "confirm": True}
            self.unsent = {"id": str(uuid.uuid4()), "page": self.page, "kind": "edit", "changes": [change]}
            if self.seat["types"]:
                self.unsent |= {"kind": "type", "seen": self.lines[was["line"]]}
        body = {"user": self.seat["user"], "decisions": [self.unsent]}
        with self.client.post(
            "/decisions/", name="save", json=body, headers=self.headers, catch_response=True
        ) as answer:
            if answer.status_code != 200:
                return
            [change], [result] = self.unsent["changes"], answer.json()["results"]
            if result["status"] == "saved":
                print(json.dumps([self.unsent["id"], change["id"], change["now"]["text"]]), file=ACKNOWLEDGED)
            else:
                answer.failure(f"{result['status']} {result['error']}")
            self.unsent = None
