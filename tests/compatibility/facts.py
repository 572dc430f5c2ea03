"""What a sample site holds, as its users would see it."""

import hashlib
import tarfile

import httpx

from tests.support.processes import Site, wait_for

# Suggestions are left out, because a later model may read the page anew.
QUERIES = {
    "collections/": ("name", "visibility", "review_policy"),
    "documents/": ("title", "metadata"),
    "pages/": ("id", "name", "position", "width", "height"),
    "glyphs/?state=verified&state=confirmed": ("id", "page", "text", "role", "state", "x", "y", "width", "height"),
    "lexicons/": ("name", "row_count"),
    "releases/": ("number", "citation"),
    "search/?q=かき": ("page", "text"),
}
CSRF = "c" * 32


def unpacked(sample, data):
    with tarfile.open(sample / "data-folder.tar.xz") as packed:
        packed.extractall(data, filter="data")
    return Site(data, OMP_NUM_THREADS="1")


def facts_of(site, token, session):
    with httpx.Client(
        base_url=site.url, headers={"Authorization": f"Bearer {token}"}, trust_env=False, timeout=60
    ) as web:

        def get(path):
            return web.get(path).raise_for_status()

        facts = {
            query: [" ".join(str(row[field]) for field in fields) for row in get(f"/api/v1/{query}").json()["results"]]
            for query, fields in QUERIES.items()
        }
        pages = [row.split()[0] for row in facts["pages/"]]
        facts["koji"] = [get(f"/api/v1/pages/{page}/").json()["koji"] for page in pages[:2]]
        facts["images"] = [get(f"/iiif/pages/{page}/full/20,/0/default.png").headers["Content-Type"] for page in pages]
        files = [get(f"/api/v1/exports/{each}/download/").content for each in (1, 2)]
        facts["release files"] = [hashlib.sha256(file).hexdigest() for file in files]

        # The rest is as a volunteer who has stayed signed in.
        web.headers = {"Cookie": f"sessionid={session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        history = get(f"/pages/{pages[1]}/history/").json()["decisions"]
        facts["history"] = [f"{row['kind']} {row['by']} {row['count']}" for row in history]
        facts["comments"] = [row["text"] for row in get(f"/pages/{pages[1]}/comments/").json()["comments"]]

        def reading():
            answer = web.post(f"/pages/{pages[2]}/candidates/", json={"boxes": [[10, 10, 40, 40]]})
            return answer.status_code != 503 and answer.raise_for_status().json()

        return facts | {"model that reads": wait_for(reading)["model"]}
