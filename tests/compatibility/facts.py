"""What a sample site holds, as its users would see it."""

import hashlib

import httpx

# Suggestions are left out, because a later model may read the page anew.
QUERIES = {
    "collections/": ("name", "visibility", "review_policy"),
    "documents/": ("title", "metadata"),
    "pages/": ("id", "name", "position", "width", "height"),
    "glyphs/?state=verified&state=confirmed": ("id", "page", "text", "role", "state", "x", "y", "width", "height"),
    "lexicons/": ("name", "row_count"),
    "releases/": ("number", "citation"),
}


def facts_of(site, token):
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
        return facts | {"release files": [hashlib.sha256(file).hexdigest() for file in files]}
