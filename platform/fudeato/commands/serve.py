"""Starts the site, its workers, the scheduler and the embedded servers. Ctrl-C stops them all."""

import argparse
import errno
import signal
import socket
import sys
import time
from contextlib import suppress
from functools import partial
from http.client import HTTPConnection, HTTPException

from django import db
from django.conf import settings

from fudeato.commands.migrate import migrate, offer_sample, print_first_admin_link
from fudeato.hosting import embedded
from fudeato.hosting.supervisor import Service, Supervisor
from fudeato.jobs import presence, recovery
from fudeato.jobs.broker import Queue
from fudeato_ocr.errors import InputError

HOST = "127.0.0.1"
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: %(default)s")


def run(args: argparse.Namespace) -> int:
    for number in STOP_SIGNALS:
        signal.signal(number, _stop)
    with suppress(KeyboardInterrupt), Supervisor(settings.DATA_FOLDER.root) as supervisor:
        _check_port(args.port)
        supervisor.start(*embedded.servers())
        migrate()
        if settings.EMBEDDED_DATABASE:
            recovery.requeue_after_restart()
        offer_sample()
        supervisor.start(*_site_services(args.port))
        address = settings.SITE_URL or f"http://{HOST}:{args.port}"
        settings.DATA_FOLDER.address_file.write_text(address)
        print(f"Fudeato is running at {address}/ with its data in {settings.DATA_FOLDER.root}", flush=True)
        print_first_admin_link(address)
        db.connection.close()
        while True:
            time.sleep(0.5)
            supervisor.restart_dead()
    return 0


def _stop(*_: object) -> None:
    # A second Ctrl-C must not cut the shutdown short and leave processes behind.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        cause = (
            "is already in use" if getattr(error, "errno", None) == errno.EADDRINUSE else f"cannot be used ({error})"
        )
        raise InputError(f"Port {port} {cause}. Choose another with --port.") from error


def _site_services(port: int) -> list[Service]:
    fudeato = [sys.executable, "-m", "fudeato"]
    # Asked politely, a worker would finish its job first, which may take an hour. Jobs go on at the next start.
    at_once = partial(Service, stop_signal="SIGKILL")
    return [
        *(at_once(f"{q} worker", [*fudeato, "worker", q], partial(presence.is_up, q)) for q in Queue),
        Service("web server", [*fudeato, "web", "--port", str(port)], partial(_is_healthy, port)),
        at_once("scheduler", [*fudeato, "beat"]),
    ]


def _is_healthy(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=30)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
