"""docker-compose.yml's own commands and settings, run as plain processes that share no folder."""

import os
import re
import secrets
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import yaml
from django.conf import settings
from django.db import connection

from fudeato.intake.sample_collection import PAGES
from tests.support.database import database_url
from tests.support.processes import FUDEATO, free_port, wait_for

ROOT = Path(__file__).resolve().parents[2]
COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
OURS = {name: service for name, service in SERVICES.items() if "build" in service}
PUBLIC = {"Host": "archive.example", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}


def compose_environment(service, **replaced):
    given = {"FUDEATO_URL": "https://archive.example", "FUDEATO_SECRET_KEY": secrets.token_urlsafe(50)}
    given |= {"POSTGRES_PASSWORD": "x", "VALKEY_PASSWORD": "x"}
    fill = lambda text: re.sub(r"\$\{(\w+):\?[^}]*\}", lambda found: given[found[1]], text)  # noqa: E731
    inherited = {name: value for name, value in os.environ.items() if name != "DJANGO_ALLOW_ASYNC_UNSAFE"}
    return inherited | {name: fill(text) for name, text in service["environment"].items()} | replaced


def test_the_compose_file_is_valid_and_has_no_default_secret():
    subprocess.run([sys.executable, "-m", "check_jsonschema", "--builtin-schema=compose-spec", COMPOSE], check=True)
    assert all(form.startswith(":?") for form in re.findall(r"(?<!\$)\$\{\w+([^}]*)\}", COMPOSE.read_text()))
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["migrate"]
    assert re.search(r"^USER fudeato$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)


def test_the_deployment_checks_are_clean():
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level=WARNING"]
    checked = subprocess.run(command, env=compose_environment(OURS["web"]), capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stderr


def test_the_services_work_through_the_database_broker_and_s3_alone(db, bucket, tmp_path):
    with connection._nodb_cursor() as cursor:
        cursor.execute("CREATE DATABASE deployed")
    (stored, s3), port = bucket, free_port()
    servers = {"DATABASE_URL": database_url("deployed"), "BROKER_URL": f"{settings.BROKER_URL}?db=1"}
    environment = compose_environment(OURS["web"], **servers, **s3, FUDEATO_SAMPLE="0", FUDEATO_LOG_LEVEL="INFO")

    def start(machine, command):
        local = {"0.0.0.0": "127.0.0.1", "8000": str(port)}
        with (tmp_path / f"{machine}.log").open("w") as log:
            return subprocess.Popen(
                [*FUDEATO, *(local.get(word, word) for word in command[1:])],
                env=environment | {"FUDEATO_DATA": str(tmp_path / machine), "OMP_NUM_THREADS": "1"},
                stdout=log,
                stderr=log,
            )

    def log_of(machine):
        return (tmp_path / f"{machine}.log").read_text()

    def get(path):
        try:
            return httpx.get(f"http://127.0.0.1:{port}{path}", headers=PUBLIC, trust_env=False, timeout=60)
        except httpx.ConnectError:
            return httpx.Response(503)

    assert start("migrate", OURS["migrate"]["command"]).wait() == 0, log_of("migrate")
    machines = {name: service["command"] for name, service in OURS.items() if name != "migrate"}
    machines["second-reader"] = machines["reading-worker"]
    with ExitStack() as stack:
        running = {machine: start(machine, command) for machine, command in machines.items()}
        for machine, process in running.items():
            stack.callback(process.wait)
            stack.callback(process.terminate if machine == "web" else process.kill)
        wait_for(lambda: get("/healthz").status_code == 200, 400)
        assert start("check", OURS["beat"]["healthcheck"]["test"][1:]).wait() == 0
        # Whichever reads a page is then ended, so that the other has to read the next.
        readers = {"reading-worker", "second-reader"}
        for image in sorted(PAGES.glob("*.jpg"))[:2]:
            assert start("laptop", ["fudeato", "import", image, "--collection=Shared"]).wait() == 0, log_of("laptop")
            [reader] = wait_for(lambda: [name for name in readers if '"kind": "learning.read_page"' in log_of(name)])
            running[reader].kill()
            readers.remove(reader)
        [page, *_] = get("/api/v1/pages/").json()["results"]
        assert get(f"/iiif/pages/{page['id']}/full/200,/0/default.jpg").headers["Content-Type"] == "image/jpeg"
        setup = get(urlsplit(re.search(r"https://\S+", log_of("migrate"))[0]).path)

    assert "Secure" in setup.headers["Set-Cookie"]
    assert "default-src 'self'" in setup.headers["Content-Security-Policy"]
    assert {each.key.partition("/")[0] for each in stored.objects.all()} >= {"originals", "pyramids", "models"}
    assert list(tmp_path.glob("*/files")) == []
