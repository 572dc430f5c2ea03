"""Starts a site's processes, starts again any that dies, and stops them all."""

import fcntl
import json
import logging
import os
import pwd
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import psutil

from fudeato_ocr.errors import InputError

logger = logging.getLogger(__name__)

READY_WITHIN_SECONDS = 300
RESTART_PAUSE_SECONDS = 2


@dataclass(frozen=True)
class Service:
    name: str
    command: Sequence[str]
    is_ready: Callable[[], bool] = lambda: True
    before_start: Callable[[], None] = lambda: None
    environment: Mapping[str, str] = field(default_factory=dict)
    user: str | None = None
    stop_signal: str = "SIGTERM"
    patience: float = 3
    """Seconds between the stop signal and SIGKILL."""


@dataclass
class _Running:
    service: Service
    process: psutil.Popen
    started_at: float


class Supervisor:
    """One for a data folder. It records its children there, so that the next one can end what `kill -9` left."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._record = folder / "processes.json"
        self._stages: list[list[_Running]] = []

    def __enter__(self) -> Self:
        self._folder.mkdir(parents=True, exist_ok=True)
        self._lock = (self._folder / "lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._lock.close()
            raise SiteIsRunningError(f"A site is already running on the data folder {self._folder}.") from None
        self._end_leftovers()
        return self

    def __exit__(self, *_exception: object) -> None:
        for stage in reversed(self._stages):
            _stop([(r.process, r.service.stop_signal, r.service.patience) for r in stage])
        self._record.unlink(missing_ok=True)
        self._lock.close()

    def start(self, *services: Service) -> None:
        """Returns when all are ready. They will stop before the services of earlier calls."""
        stage: list[_Running] = []
        self._stages.append(stage)
        for service in services:
            stage.append(_Running(service, _spawn(service), time.time()))
            self._write_record()
        deadline = time.monotonic() + READY_WITHIN_SECONDS
        while waiting := [running.service.name for running in stage if not running.service.is_ready()]:
            if dead := [running.service.name for running in stage if running.process.poll() is not None]:
                raise InputError(f"The {dead[0]} stopped while starting. Its messages above give the cause.")
            if time.monotonic() > deadline:
                raise InputError(f"The {waiting[0]} was not ready after {READY_WITHIN_SECONDS} seconds.")
            time.sleep(0.2)

    def restart_dead(self) -> None:
        for running in self._all():
            if running.process.poll() is not None and time.time() - running.started_at > RESTART_PAUSE_SECONDS:
                logger.warning("The %s stopped (%s); starting it again.", running.service.name, running.process.poll())
                _kill_group(running.process.pid)
                running.process, running.started_at = _spawn(running.service), time.time()
                # A full disk is one reason why a process dies, and must not end the supervisor too.
                with suppress(OSError):
                    self._write_record()

    def _all(self) -> list[_Running]:
        return [running for stage in self._stages for running in stage]

    def _write_record(self) -> None:
        rows = [
            {"name": r.service.name, "pid": r.process.pid, "created": r.process.create_time()}
            | {"signal": r.service.stop_signal, "patience": r.service.patience}
            for r in self._all()
        ]
        draft = self._record.with_suffix(".new")
        draft.write_text(json.dumps(rows))
        draft.replace(self._record)

    def _end_leftovers(self) -> None:
        leftovers = []
        for row in json.loads(self._record.read_text()) if self._record.exists() else []:
            with suppress(psutil.Error):
                process = psutil.Process(row["pid"])
                if abs(process.create_time() - row["created"]) < 1:
                    leftovers.append((process, row["signal"], row["patience"]))
        _stop(leftovers)


class SiteIsRunningError(InputError):
    pass


def as_user(name: str | None) -> dict[str, Any]:
    """Arguments for Popen. With `user` alone, the child would keep root's groups."""
    return {"user": name, "group": pwd.getpwnam(name).pw_gid, "extra_groups": []} if name else {}


def _spawn(service: Service) -> psutil.Popen:
    service.before_start()
    # Its own group keeps the terminal's Ctrl-C from reaching it out of turn, and lets its children be ended with it.
    return psutil.Popen(
        service.command,
        env=os.environ | dict(service.environment),
        cwd="/",
        stdin=subprocess.DEVNULL,
        process_group=0,
        **as_user(service.user),
    )


def _stop(processes: Sequence[tuple[psutil.Process, str, float]]) -> None:
    for process, stop_signal, _patience in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(signal.Signals[stop_signal])
    started = time.monotonic()
    for process, _signal, patience in processes:
        while _is_alive(process) and time.monotonic() - started < patience:
            time.sleep(0.05)
        _kill_group(process.pid)
        with suppress(psutil.Error):
            process.wait(0.2)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
