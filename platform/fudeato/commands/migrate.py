"""Brings the database up to date, and prints the link that makes the first admin while there is none."""

import argparse

from django.conf import settings
from django.core.management import call_command

from fudeato.accounts.first_admin import first_admin_path, needs_first_admin
from fudeato.hosting.embedded import database_running
from fudeato.intake.sample_collection import add_sample_collection
from fudeato.library.models import Collection


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(args: argparse.Namespace) -> int:
    with database_running():
        migrate()
        offer_sample()
        print_first_admin_link(settings.SITE_URL)
    return 0


def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def offer_sample() -> None:
    if settings.OFFER_SAMPLE and needs_first_admin() and not Collection.objects.exists():
        add_sample_collection()


def print_first_admin_link(address: str) -> None:
    if path := first_admin_path():
        print(f"Make the first admin with this one-time link: {address}{path}", flush=True)
