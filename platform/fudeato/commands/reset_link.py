"""Prints a link with which a person sets a new password: for an admin who is locked out of a site without mail."""

import argparse

from django.conf import settings

from fudeato.accounts.models import User
from fudeato.accounts.site_people import password_reset_path
from fudeato_ocr.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username")


def run(args: argparse.Namespace) -> int:
    user = User.objects.filter(username__iexact=args.username, is_active=True).first()
    if user is None:
        raise InputError(f"No active account has the username {args.username}.")
    print((settings.SITE_URL or settings.DATA_FOLDER.last_address()) + password_reset_path(user))
    return 0
