"""Exits with 0 when a worker of this queue, or the scheduler, is up."""

import argparse

from fudeato.jobs import presence


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part", choices=presence.PARTS)


def run(args: argparse.Namespace) -> int:
    is_up = presence.is_up(args.part)
    print(f"{args.part} is {'up' if is_up else 'down'}")
    return 0 if is_up else 1
