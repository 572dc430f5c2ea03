"""Server time of what a volunteer asks for besides saving, on simulated glyphs: one at a time, without a network.

python -m benchmarks.volunteer_requests [--glyphs 5000000] [--repeats 10]
"""

import argparse
import statistics
import time

from django.apps import apps
from django.test import Client

from benchmarks.simulated_site import filled_database


def requests(collection, page):
    commonest = page.glyphs.values_list("text", flat=True)
    text = statistics.mode(commonest)
    within = f"/collections/{collection.pk}"
    return {
        "a page's glyphs": ("get", f"/pages/{page.pk}/transcription/", {}),
        "examples of 5 characters": ("get", f"/pages/{page.pk}/examples/", {"text": [text, *commonest[:3], "𠮷"]}),
        "give me a page": ("post", f"{within}/next-page/", {"kind": "transcribe"}),
        "give me a page to review": ("post", f"{within}/next-page/", {"kind": "review"}),
        "list of characters": ("get", f"{within}/characters/", {}),
        "list of characters to review": ("get", f"{within}/characters/", {"mode": "review"}),
        "finding a common character": ("get", f"{within}/characters/", {"q": text}),
        "its grid": ("get", f"{within}/grid/glyphs/", {"text": text}),
        "its grid to review": ("get", f"{within}/grid/glyphs/", {"text": text, "mode": "review"}),
    }


def milliseconds(client, method, address, data):
    start = time.perf_counter()
    answer = getattr(client, method)(address, data)
    assert answer.status_code in (200, 302), f"{address} answered {answer.status_code}"
    return 1000 * (time.perf_counter() - start)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=10)
    args = parser.parse_args()
    with filled_database(args.glyphs):
        page = apps.get_model("library.Page").objects.last()
        client = Client(SERVER_NAME="localhost")
        client.force_login(apps.get_model("accounts.User").objects.create(username="volunteer"))
        client.get("/volunteers/")
        for name, request in requests(page.document.collection, page).items():
            times = [milliseconds(client, *request) for _ in range(args.repeats)]
            print(f"{name:30} first {times[0]:5.0f} ms, median {statistics.median(times):5.0f} ms")


if __name__ == "__main__":
    main()
