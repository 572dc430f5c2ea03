"""Runs the web server alone. Any number can share one database, broker and storage."""

import argparse

from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

THREADS_A_PROCESS = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, metavar="N")
    parser.add_argument("--processes", type=int, default=2, metavar="N")


def run(args: argparse.Namespace) -> int:
    Granian(
        "fudeato.wsgi:application",
        address=args.host,
        port=args.port,
        interface=Interfaces.WSGI,
        workers=args.processes,
        blocking_threads=THREADS_A_PROCESS,
        backpressure=1024,
        respawn_failed_workers=True,
        respawn_interval=0.5,
        workers_kill_timeout=2,
        log_level=LogLevels.error,
    ).serve()
    return 0
