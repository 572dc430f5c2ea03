"""A simulated volunteer for Locust. benchmarks/crowd.py starts it, and writes the plan that it follows."""

import json
import os
import random
import time
from itertools import islice
from pathlib import Path

from locust import FastHttpUser, events, task

from benchmarks.simulated_decisions import decisions_on

FOLDER = Path(os.environ["CROWD_FOLDER"])
SEATS = json.loads((FOLDER / "plan.json").read_text())
ACKNOWLEDGED = (FOLDER / "acknowledged.jsonl").open("w", buffering=1)
TIMINGS = (FOLDER / "timings.jsonl").open("w", buffering=1)
CSRF = "c" * 32
SECONDS_A_PAGE = 60
SECONDS_A_SAVE = {"type": 2, "edit": 2, "review": 6}
"""Typing and editing save one character at a time. A reviewer agrees with a whole line."""


@events.request.add_listener
def record(name: str, response_time: float, exception: Exception | None, **_: object) -> None:
    print(json.dumps([time.time(), name, response_time, exception is None]), file=TIMINGS)


class Volunteer(FastHttpUser):
    def wait_time(self) -> float:
        """Locust's constant pacing counts from a user's creation, and would bring everyone back into step."""
        self.due = max(self.due + self.pace, time.monotonic())
        return max(0, self.due - time.monotonic())

    def on_start(self) -> None:
        self.seat = SEATS.pop()
        self.pace, self.random = SECONDS_A_SAVE[self.seat["work"]], random.Random(self.seat["user"])
        self.headers = {"Cookie": f"sessionid={self.seat['session']}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        self.page: int | None = None
        # Real people do not start in step, nor finish their pages together.
        time.sleep(self.random.uniform(0, self.pace))
        self.open_page(self.random.randint(1, SECONDS_A_PAGE // self.pace))
        self.due = time.monotonic()

    @task
    def work(self) -> None:
        if not self.unsent:
            self.open_page(SECONDS_A_PAGE // self.pace)
        if self.unsent:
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
        self.unsent = list(islice(decisions_on(self.page, glyphs, self.seat["work"], self.random), saves))

    def save(self) -> None:
        """As the editor does, it sends a decision again until it is answered."""
        decision, reviews = self.unsent[0], self.seat["work"] == "review"
        body, name = {"user": self.seat["user"], "decisions": [decision]}, "review" if reviews else "save"
        with self.client.post("/decisions/", name=name, json=body, headers=self.headers, catch_response=True) as answer:
            if answer.status_code != 200:
                return
            [result] = answer.json()["results"]
            if result["status"] == "saved":
                wanted = {each["id"]: "verified" if reviews else each["now"]["text"] for each in decision["changes"]}
                print(json.dumps([decision["id"], "state" if reviews else "text", wanted]), file=ACKNOWLEDGED)
            else:
                answer.failure(f"{result['status']} {result['error']}")
            self.unsent.pop(0)
