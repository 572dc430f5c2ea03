"""The API of a real site, used as the manual says and as a fuzzer does."""

import re
import subprocess
import sys
from pathlib import Path

from fudeato.accounts.tokens import create_token
from fudeato.corpus.api.urls import openapi_schema
from tests.support.corpora import set_state, transcribe
from tests.support.factories import make_user

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "api.md"


def test_the_manuals_examples_run(live, collection, page, researcher, monkeypatch):
    collection.visibility = "private"
    collection.save()
    set_state(transcribe(page, "天地玄", "黄"), "玄", "confirmed")
    monkeypatch.setenv("FUDEATO_SITE", live.url)
    monkeypatch.setenv("FUDEATO_TOKEN", create_token(researcher, "manual"))
    monkeypatch.setenv("FUDEATO_COLLECTION", str(collection.pk))
    names = {}
    for example in re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL):
        exec(example, names)
    assert list(names["glyphs"].text) == list(names["table"].text) == ["天", "地", "黄"]


def test_schemathesis_finds_no_server_error_and_no_undescribed_answer(live, collection, written, tmp_path):
    """As one collection's admin, so that it leaves nothing among the other tests' collections."""
    token = create_token(make_user("fuzzer", collection, "admin"), "fuzzer", ["read", "write"])
    glyph = written.glyphs.first()
    known = {"collections": collection.pk, "pages": written.pk, "lines": glyph.line_id, "glyphs": glyph.pk}
    (tmp_path / "schemathesis.toml").write_text(
        "".join(
            f'[[operations]]\ninclude-path-regex = "^/api/v1/{name}/[{{]id[}}]/(crop/)?$"\n'
            f'parameters = {{ id = "{pk}" }}\n'
            for name, pk in known.items()
        )
    )
    options = {
        "header": f"Authorization: Bearer {token}",
        # An import would have the site fetch an address that the fuzzer made up.
        "exclude-path-regex": "/imports/$",
        "checks": "not_a_server_error,content_type_conformance,response_schema_conformance",
        "phases": "fuzzing",
        "max-examples": 6,
        "seed": 1,
        "generation-database": "none",
        "suppress-health-check": "all",
        "request-timeout": 120,
    }
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{live.url}/api/v1/schema/"]
    command += [f"--{name}={value}" for name, value in options.items()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    operations = sum(map(len, openapi_schema()["paths"].values()))
    assert f"Tested: {operations - 1}" in done.stdout
