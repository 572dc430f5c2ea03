"""The one way by which the site fetches anything: guarded, bounded, and one request at a time."""

import base64
import io
import re
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import BinaryIO
from urllib.parse import parse_qsl, unquote

import httpx
from django.conf import settings
from django.utils.translation import gettext as _

from fudeato import __version__
from fudeato.intake import limits
from fudeato.intake.address_guard import GuardedTransport
from fudeato_ocr.errors import InputError

BACK_OFF_SECONDS = (1.0, 2.0, 4.0, 8.0)
LONGEST_WAIT_SECONDS = 600
LONGEST_DOWNLOAD_SECONDS = 3600
MOST_REDIRECTS = 10
MAX_ADDRESS_LENGTH = 4000
PASSING_STATUSES = (408, 429, 500, 502, 503, 504, 509)
VIEWER_PARAMETERS = ("manifest", "iiif-content", "iiif_manifest", "manifestUri", "manifestId")


class StatusError(InputError):
    """The server will not give this address, though it may give another."""

    def __init__(self, cause: str, status: int) -> None:
        super().__init__(cause)
        self.status = status


class UnavailableError(InputError):
    """Several tries failed for a cause that may pass."""


class ServerAwayError(Exception):
    """Pauses a whole import, so it is not an `InputError`, which fails one page."""


class _PassingError(Exception):
    def __init__(self, cause: str, wait: float = 0, status: int = 0) -> None:
        super().__init__(cause)
        self.wait, self.status = wait, status


def checked_address(address: str) -> str:
    """Takes a viewer's link too, which names its manifest in the query or after the #."""
    url = _parsed(address)
    fragment = address.strip().partition("#")[2]
    given = dict(url.params) | dict(parse_qsl(re.sub(r"^[^=?]*\?", "", fragment).replace("+", "%2B")))
    for value in (given[name].strip() for name in VIEWER_PARAMETERS if name in given):
        with suppress(httpx.InvalidURL):
            if re.match("https?://|[./]", value) or value.endswith(".json"):
                return str(_parsed(str(url.join(value))))
        if manifest := _manifest_in_content_state(value):
            return str(_parsed(manifest))
    return str(url)


def _manifest_in_content_state(encoded: str) -> str:
    """IIIF Content State is JSON, escaped and then in base64. It names the manifest, perhaps as a canvas's."""
    with suppress(ValueError):
        state = unquote(base64.urlsafe_b64decode(encoded + "==").decode())
        for named in re.findall(r"\{[^{}]*\"Manifest\"[^{}]*\}", state):
            return next(iter(re.findall(r'"id"\s*:\s*"([^"]+)"', named)), "").replace("\\/", "/")
    return ""


class Fetcher:
    def __init__(self, while_waiting: Callable[[], None] = lambda: None) -> None:
        """`while_waiting` is called every second of a pause, and may raise to end it."""
        self._while_waiting = while_waiting
        self._last_answers: dict[str, float] = {}
        self._client = httpx.Client(
            transport=GuardedTransport(connections=2),
            timeout=httpx.Timeout(120, connect=15),
            headers={"User-Agent": f"Fudeato/{__version__} (IIIF import)", "Accept-Encoding": "gzip"},
            trust_env=False,
        )

    def close(self) -> None:
        self._client.close()

    def read(self, address: str, limit: int) -> bytes:
        content = io.BytesIO()
        self._fetch(address, content, limit)
        return content.getvalue()

    def download(self, address: str, path: Path) -> None:
        with path.open("wb") as file:
            self._fetch(address, file, limits.MAX_UPLOAD_BYTES)

    def _fetch(self, address: str, target: BinaryIO, limit: int) -> None:
        pauses, is_forbidden = iter(BACK_OFF_SECONDS), False
        while True:
            try:
                self._try(_parsed(address), target, limit)
            except _PassingError as error:
                # Some servers say 403 when they mean "too fast", so it gets a second try.
                if error.status == httpx.codes.FORBIDDEN and not error.wait:
                    if is_forbidden:
                        raise StatusError(str(error), error.status) from error
                    is_forbidden = True
                pause = next(pauses, None)
                if pause is None or error.wait > LONGEST_WAIT_SECONDS:
                    raise self._given_up(error) from error
                self._pause(max(pause, error.wait))
            else:
                return

    def _given_up(self, error: _PassingError) -> Exception:
        if error.wait > LONGEST_WAIT_SECONDS:
            message = _("The server asks for a pause of %(minutes)d minutes.")
            return ServerAwayError(message % {"minutes": error.wait // 60})
        return UnavailableError(str(error))

    def _pause(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self._while_waiting()
            time.sleep(min(left, 1))

    @contextmanager
    def _in_turn(self, host: str) -> Iterator[None]:
        """Keeps a pause between one answer from a host and the next request to it."""
        if host in self._last_answers:
            time.sleep(max(0, self._last_answers[host] + settings.FETCH_PAUSE_SECONDS - time.monotonic()))
        try:
            yield
        finally:
            self._last_answers[host] = time.monotonic()

    def _try(self, url: httpx.URL, target: BinaryIO, limit: int) -> None:
        """Redirects are followed here because httpx would read their bodies without a limit."""
        try:
            for _redirect in range(MOST_REDIRECTS + 1):
                with (
                    self._in_turn(url.host),
                    closing(self._client.send(self._client.build_request("GET", url), stream=True)) as response,
                ):
                    if response.next_request is None:
                        _check_status(response)
                        return _copy(response, target, limit)
                    url = _parsed(str(response.next_request.url))
        except (httpx.RequestError, httpx.InvalidURL) as error:
            cause = _("%(host)s gives no usable answer (%(cause)s). Try again later.")
            raise _PassingError(cause % {"host": url.host, "cause": str(error) or type(error).__name__}) from error
        raise InputError(_("The address redirects without end. Check that it opens in a browser."))


def _parsed(address: str) -> httpx.URL:
    with suppress(httpx.InvalidURL, ValueError):
        url = httpx.URL(address.strip())
        if (
            url.scheme in ("http", "https")
            and url.host
            and len(address) <= MAX_ADDRESS_LENGTH
            and (url.port or 0) < 2**16
        ):
            return url
    raise InputError(_('"%(address)s" is not an http or https address.') % {"address": address[:200]})


def _check_status(response: httpx.Response) -> None:
    if response.is_success:
        return
    status = response.status_code
    cause = _("The server answered %(status)s for %(address)s. Check that it opens in a browser.")
    cause %= {"status": f"{status} {httpx.codes.get_reason_phrase(status)}".strip(), "address": response.url}
    if status in PASSING_STATUSES or status == httpx.codes.FORBIDDEN:
        raise _PassingError(cause, _seconds(response.headers.get("Retry-After", "")), status)
    raise StatusError(cause, status)


def _seconds(retry_after: str) -> float:
    if retry_after.isdecimal():
        return float(retry_after[:9])
    with suppress(ValueError, TypeError, OverflowError):
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    return 0


def _copy(response: httpx.Response, target: BinaryIO, limit: int) -> None:
    limits.check_size(int(response.headers.get("Content-Length", 0)), limit)
    if "," in response.headers.get("Content-Encoding", ""):
        raise InputError(
            _("The answer is compressed twice over, and could expand without bound. Download the file, and upload it.")
        )
    target.seek(0)
    target.truncate()
    end = time.monotonic() + LONGEST_DOWNLOAD_SECONDS
    for chunk in response.iter_bytes():
        limits.check_size(target.tell() + len(chunk), limit)
        if time.monotonic() > end:
            raise InputError(_("The download takes more than an hour. Download the file, and upload it."))
        target.write(chunk)
