import gzip
import time
from base64 import urlsafe_b64encode
from contextlib import closing
from email.utils import formatdate
from ipaddress import ip_address
from urllib.parse import quote

import httpcore
import pytest

from fudeato.intake.address_guard import RefusedAddressError, is_public
from fudeato.intake.fetch import Fetcher, ServerAwayError, StatusError, UnavailableError, checked_address
from fudeato_ocr.errors import InputError


@pytest.fixture
def fetcher(library):
    with closing(Fetcher()) as opened:
        yield opened


@pytest.fixture
def pauses(fetcher, monkeypatch):
    asked = []
    monkeypatch.setattr(fetcher, "_pause", asked.append)
    return asked


def in_turn(*answers):
    return iter(answers).__next__


PRIVATE = (
    "127.0.0.2 10.0.0.1 172.16.0.1 192.168.1.1 169.254.0.7 100.64.0.1 0.0.0.0 224.0.0.1 :: ::1 fe80::1 fd00::1 ff02::1"
)
WRAPPED = "::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 2002:a00:1::"


@pytest.mark.parametrize("address", [*PRIVATE.split(), *WRAPPED.split()])
def test_what_is_not_public(address):
    assert not is_public(ip_address(address))


@pytest.mark.parametrize("address", ["133.0.0.1", "2001:200::1", "64:ff9b::133.0.0.1"])
def test_what_is_public(address):
    assert is_public(ip_address(address))


def test_loopback_is_refused_unless_the_operator_allows_the_host(library, fetcher, settings):
    address = library.serve("/a", b"yes")
    for allowed in ([], ["127.0.0.1:1"]):
        settings.FETCH_ALLOWED_HOSTS = allowed
        with pytest.raises(RefusedAddressError, match="FUDEATO_FETCH_ALLOWED_HOSTS"):
            fetcher.read(address, 100)
    assert library.requests == []
    settings.FETCH_ALLOWED_HOSTS = [f"127.0.0.1:{library.port}"]
    assert fetcher.read(address, 100) == b"yes"


def test_a_redirect_is_guarded_too(library, fetcher):
    library.names["inside.test"] = ["127.0.0.1"]
    address = library.serve("/a", lambda: (302, {"Location": f"http://inside.test:{library.port}/secret"}, b""))
    with pytest.raises(RefusedAddressError, match=r"inside\.test"):
        fetcher.read(address, 100)
    assert library.requests == ["/a"]


def test_the_connection_goes_to_the_address_that_was_checked(library, fetcher, monkeypatch):
    asked = []

    def record(backend, host, *arguments):
        asked.append(host)
        raise InputError("stopped before connecting")

    monkeypatch.setattr(httpcore.SyncBackend, "connect_tcp", record)
    library.names |= {"library.test": ["133.0.0.1"], "mixed.test": ["133.0.0.1", "127.0.0.1"]}
    with pytest.raises(InputError, match="stopped"):
        fetcher.read("http://library.test/", 100)
    with pytest.raises(RefusedAddressError):
        fetcher.read("http://mixed.test/", 100)
    assert asked == ["133.0.0.1"]


@pytest.mark.parametrize("address", ["file:///a", "ftp://library.test/a", "library.test", "http://", "http://a:99999/"])
def test_only_http_is_fetched(address):
    with pytest.raises(InputError, match="not an http or https address"):
        checked_address(address)


STATE = (
    '{"id": "https://a.test/c/2", "type": "Canvas", "partOf": [{"id": "https://a.test/m.json", "type": "Manifest"}]}'
)


@pytest.mark.parametrize(
    "link",
    [
        " https://viewer.test/?manifest=https%3A//a.test/m.json&canvas=2",
        "https://viewer.test/uv/index.html#?manifest=https://a.test/m.json&c=0&cv=3&xywh=-9%2C0%2C5%2C5",
        "https://viewer.test/?lang=ja#/view?cv=1&manifest=https%3A%2F%2Fa.test%2Fm.json",
        "https://viewer.test/#iiif-content=https://a.test/m.json",
        "https://a.test/uv/index.html#?manifest=../m.json",
        f"https://viewer.test/?iiif-content={urlsafe_b64encode(quote(STATE).encode()).decode().rstrip('=')}",
    ],
    ids=range(6),
)
def test_a_viewers_link_gives_its_manifest(link):
    assert checked_address(link) == "https://a.test/m.json"


def test_a_pause_is_kept_between_requests_to_one_host(library, fetcher, settings, monkeypatch):
    settings.FETCH_PAUSE_SECONDS, slept = 600, []
    monkeypatch.setattr(time, "sleep", slept.append)
    for _ in range(3):
        fetcher.read(library.serve("/a", b"yes"), 100)
    assert slept == [pytest.approx(500, abs=100)] * 2


def test_redirects_are_followed_but_not_for_ever(library, fetcher):
    library.serve("/b", b"yes")
    assert fetcher.read(library.serve("/a", lambda: (301, {"Location": "/b"}, b"")), 100) == b"yes"
    with pytest.raises(InputError, match="without end"):
        fetcher.read(library.serve("/c", lambda: (302, {"Location": "/c"}, b"")), 100)


def test_it_backs_off_and_heeds_retry_after(library, fetcher, pauses):
    in_a_minute = {"Retry-After": formatdate(time.time() + 300, usegmt=True)}
    address = library.serve("/a", in_turn((429, {"Retry-After": 7}, b""), (503, in_a_minute, b""), (200, {}, b"yes")))
    assert fetcher.read(address, 100) == b"yes"
    assert pauses == [7, pytest.approx(270, abs=30)]


def test_an_answer_that_is_cut_short_is_asked_for_again(library, fetcher):
    cut = 200, {"Content-Length": 50, "Connection": "close"}, b"half"
    assert fetcher.read(library.serve("/a", in_turn(cut, (200, {}, b"yes"))), 100) == b"yes"


def test_a_server_that_keeps_failing_is_given_up(library, fetcher, pauses):
    address = library.serve("/a", lambda: (503, {}, b""))
    with pytest.raises(UnavailableError, match="503 Service Unavailable"):
        fetcher.read(address, 100)
    assert pauses == [0.001, 0.002]
    with pytest.raises(ServerAwayError, match="pause of 120 minutes"):
        fetcher.read(library.serve("/b", lambda: (429, {"Retry-After": 7200}, b"")), 100)


def test_a_missing_file_is_asked_for_once(library, fetcher):
    with pytest.raises(StatusError, match="404 Not Found"):
        fetcher.read(f"{library.url}/a", 100)
    assert library.requests == ["/a"]


def test_an_answer_cannot_expand_without_bound(library, fetcher):
    address = library.serve("/a", lambda: (200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(2**22))))
    with pytest.raises(InputError, match="limit of 1 MB"):
        fetcher.read(address, 2**20)
