"""Runs one worker, which does one thing at a time. Start more, on any machine, to do more at once."""

import argparse
import os
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning
from django.conf import settings

from fudeato.jobs import presence
from fudeato.jobs.broker import Queue, app
from fudeato.library.storage import clear_scratch_folders

# Volunteers wait for the web server and the editor's queue, so the others give way.
NICENESS = {Queue.EDITOR: 0, Queue.PAGES: 10, Queue.TRANSFERS: 10, Queue.EXPORTS: 10, Queue.TRAINING: 15}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("queues", nargs="+", type=Queue, choices=list(Queue), metavar="QUEUE", help=", ".join(Queue))


def run(args: argparse.Namespace) -> int:
    # Each worker of a site that root started would print this, about pickled messages, which none accepts.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    # Workers share their cores, and torch's threads would otherwise spin while they wait for one another.
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
    # Release 1.0 had no queue for exports, and a site that starts its workers as it did must still get them.
    queues = list(dict.fromkeys([*args.queues, *([Queue.EXPORTS] if Queue.TRANSFERS in args.queues else [])]))
    clear_scratch_folders()  # A worker that was killed is followed by a new one.
    signals.worker_ready.connect(lambda **_: _settle_in(queues), weak=False)
    alone: dict[str, Any] = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    worker = app.Worker(pool="solo", concurrency=1, queues=[queue.value for queue in queues], quiet=True, **alone)
    worker.start()
    return int(worker.exitcode or 0)


def _settle_in(queues: list[Queue]) -> None:
    """It gives way only from now on, because the site's start waits for it."""
    presence.announce(queues)
    if niceness := min(NICENESS[queue] for queue in queues):
        _give_way(os.nice(niceness))


def _give_way(niceness: int) -> None:
    """On Linux each thread has a priority of its own, and NumPy has started some already."""
    if sys.platform == "linux":
        for thread in (int(task.name) for task in Path("/proc/self/task").iterdir()):
            with suppress(OSError):  # It has ended, or a sandbox does not allow this.
                os.setpriority(os.PRIO_PROCESS, thread, niceness)
                # However nice, a worker can keep a request waiting at each of its queries. An idle one cannot.
                if settings.WORKERS_WAIT_FOR_IDLE:
                    os.sched_setscheduler(thread, os.SCHED_IDLE, os.sched_param(0))
