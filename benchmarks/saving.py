"""What one request of a volunteer costs in processor time and queries: python -m benchmarks.saving [--profile]

Requests go straight to the WSGI application, so other work on the machine hardly moves these figures.
"""

import benchmarks.simulated_site as throwaway  # isort: skip

import argparse
import cProfile
import json
import pstats
import random
import time
from contextlib import nullcontext
from itertools import islice

import psutil
from django.db import connection
from django.test import RequestFactory

from benchmarks.simulated_decisions import decisions_on
from fudeato.library.models import Page
from fudeato.transcription.payloads import whole_page
from fudeato.wsgi import application
from tests.support.browser import session_cookie
from tests.support.factories import make_user

CSRF = "c" * 32
WORK = {"type": "open", "edit": "verified", "review": "review"}
"""With the status of the pages that it is done on."""


def requests_of(work, count):
    user, pages = make_user(), Page.objects.filter(progress__status=WORK.get(work, "verified"))
    cookies = f"sessionid={session_cookie(user, '')['value']}; csrftoken={CSRF}"
    factory = RequestFactory(
        SERVER_NAME="localhost", HTTP_COOKIE=cookies, HTTP_X_CSRFTOKEN=CSRF, HTTP_ACCEPT_ENCODING="gzip"
    )
    if work == "open":
        return [factory.get(f"/pages/{page.pk}/").environ for page in pages[: count // 4]]
    glyphs = ((page.pk, json.loads(json.dumps(whole_page(page)["glyphs"]))) for page in pages)
    decisions = (each for pk, own in glyphs for each in islice(decisions_on(pk, own, work, random.Random(0)), 30))
    bodies = ({"user": user.pk, "decisions": [decision]} for decision in islice(decisions, count))
    return [factory.post("/decisions/", body, content_type="application/json").environ for body in bodies]


def send(environ):
    response = application(environ, lambda *_: None)
    response.close()
    assert response.status_code == 200
    assert b'"status":"refused"' not in response.content, response.content


def measure(work, count, profile):
    warming, counted, *requests = requests_of(work, count)
    send(warming)
    queries = []
    with connection.execute_wrapper(lambda execute, *query: (queries.append(query), execute(*query))[1]):
        send(counted)
    database = psutil.Process(connection.connection.info.backend_pid)
    before, start = sum(database.cpu_times()[:2]), time.process_time()
    with cProfile.Profile(time.process_time) if profile else nullcontext() as profiler:
        for environ in requests:
            send(environ)
    web, stored = time.process_time() - start, sum(database.cpu_times()[:2]) - before
    each = 1000 / len(requests)
    print(f"{work:7} web server {web * each:5.1f} ms, PostgreSQL {stored * each:5.1f} ms, {len(queries)} queries")
    if profile:
        pstats.Stats(profiler).sort_stats("cumulative").print_stats(70)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=400)
    parser.add_argument("--profile", action="store_true")
    args = parser.parse_args()
    with throwaway.filled_database(120_000):
        for work in (*WORK, "open"):
            measure(work, args.requests, args.profile)
