"""Readers that run outside this program: as a command, or behind an HTTP address."""

import os
import re
import shlex
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Protocol

from fudeato_ocr.engines.opinion import OWN_ENGINE, SUFFIXES, lines_in
from fudeato_ocr.errors import EngineError, InputError

if TYPE_CHECKING:
    from fudeato_ocr.images import Scan

_LONGEST_SIDE = 4000
_MOST_BYTES = 10 * 2**20
_SECRETS = re.compile("FUDEATO_|AWS_|DATABASE_URL|BROKER_URL|POSTGRES_|VALKEY_|PG")
_LAST_WORDS = 300


class Engine(Protocol):
    @property
    def name(self) -> str: ...

    def read(self, scan: "Scan") -> list[str]:
        """The page's lines. Raises EngineError."""


def declared_engine(name: str, declaration: str, seconds: float) -> Engine:
    """`declaration` is an address or a command line. It must come from the operator, never from a user."""
    if not re.fullmatch("[a-z0-9][a-z0-9-]{0,29}", name) or name == OWN_ENGINE:
        raise InputError(f"{name!r} cannot name an engine. Use up to 30 letters and digits, and not {OWN_ENGINE}.")
    if re.match("https?://.", declaration):
        return HttpEngine(name, declaration, seconds)
    try:
        words = tuple(shlex.split(declaration))
    except ValueError as error:
        raise InputError(f"The command of the engine {name} cannot be read: {error}.") from error
    if not any("{image}" in word for word in words):
        raise InputError(f"The engine {name} must be an HTTP address, or a command with {{image}} in it.")
    return CommandEngine(name, words, seconds)


@dataclass(frozen=True)
class CommandEngine:
    """`{image}` stands for a JPEG file. The result is printed, or written into the folder `{out}`."""

    name: str
    words: tuple[str, ...]
    seconds: float

    def read(self, scan: "Scan") -> list[str]:
        with TemporaryDirectory(prefix="fudeato-engine-") as scratch:
            image, out, printed, logged = (Path(scratch) / name for name in ("page.jpg", "out", "printed", "logged"))
            image.write_bytes(_jpeg(scan))
            out.mkdir()
            words = [word.replace("{image}", str(image)).replace("{out}", str(out)) for word in self.words]
            if status := self._run(words, printed, logged):
                last_words = logged.read_bytes()[-_LAST_WORDS:].decode(errors="replace").replace("\0", "").strip()
                raise EngineError(f"The engine {self.name} failed with status {status}. {last_words}".strip())
            with (self._written(out) if "{out}" in "".join(self.words) else printed).open("rb") as result:
                return _lines(self.name, result.read(_MOST_BYTES + 1))

    def _run(self, words: list[str], printed: Path, logged: Path) -> int:
        environment = {name: value for name, value in os.environ.items() if not _SECRETS.match(name)}
        try:
            with printed.open("wb") as out, logged.open("wb") as log:
                process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=out, stderr=log, env=environment)
        except OSError as error:
            raise EngineError(f"The engine {self.name} cannot be started: {error.strerror}.") from error
        try:
            deadline = time.monotonic() + self.seconds
            while time.monotonic() < deadline:
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(0.1)
                if printed.stat().st_size + logged.stat().st_size > _MOST_BYTES:
                    raise _too_much(self.name)
            raise _too_slow(self.name, self.seconds)
        finally:
            _stop(process)

    def _written(self, out: Path) -> Path:
        for suffix in SUFFIXES:
            for path in sorted(filter(Path.is_file, out.rglob(f"*{suffix}"))):
                return path
        raise EngineError(f"The engine {self.name} wrote no .xml, .txt or .json file.")


@dataclass(frozen=True)
class HttpEngine:
    """A JPEG file is the body of a POST, and the result that of its answer. Errors leave the address out."""

    name: str
    address: str
    seconds: float

    def read(self, scan: "Scan") -> list[str]:
        import httpx  # Importing it would slow down the start of `fudeato read`.

        image, answer = _jpeg(scan), bytearray()
        headers, deadline = {"Content-Type": "image/jpeg"}, time.monotonic() + self.seconds
        try:
            with httpx.stream("POST", self.address, content=image, headers=headers, timeout=self.seconds) as response:
                if response.status_code != httpx.codes.OK:
                    raise EngineError(f"The engine {self.name} answered with HTTP status {response.status_code}.")
                for part in response.iter_bytes():
                    answer += part
                    if len(answer) > _MOST_BYTES:
                        raise _too_much(self.name)
                    if time.monotonic() > deadline:
                        raise _too_slow(self.name, self.seconds)
        except httpx.TimeoutException as error:
            raise _too_slow(self.name, self.seconds) from error
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise EngineError(f"The engine {self.name} cannot be reached ({type(error).__name__}).") from error
        return _lines(self.name, bytes(answer))


def _jpeg(scan: "Scan") -> bytes:
    with scan.decoding():
        return bytes(scan.image(min(1, _LONGEST_SIDE / max(scan.width, scan.height))).jpegsave_buffer(Q=92))


def _lines(name: str, result: bytes) -> list[str]:
    if len(result) > _MOST_BYTES:
        raise _too_much(name)
    first = result.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1]
    try:
        return lines_in(result, {b"<": "result.xml", b"{": "result.json"}.get(first, "result.txt"))
    except InputError as error:
        raise EngineError(f"The engine {name} gave no transcription. {error}") from error


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """With its children: a script that was started by another would go on."""
    if process.poll() is None:
        import psutil

        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
        process.kill()
        process.wait()


def _too_slow(name: str, seconds: float) -> EngineError:
    return EngineError(f"The engine {name} gave no result within {seconds:g} seconds.")


def _too_much(name: str) -> EngineError:
    return EngineError(f"The engine {name} gave more than {_MOST_BYTES // 2**20} MB, which is no transcription.")
