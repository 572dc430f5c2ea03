"""Runs the scheduler. A site needs exactly one."""

import argparse

from celery import signals

from fudeato.jobs import presence
from fudeato.jobs.broker import app


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(args: argparse.Namespace) -> int:
    signals.beat_init.connect(lambda **_: presence.announce([presence.SCHEDULER]), weak=False)
    # The schedule is kept in memory: a file of it could be left damaged by a crash.
    app.Beat(scheduler="celery.beat:Scheduler", quiet=True).run()
    return 0
