"""Reads settings from environment variables. docs/deployment.md lists them."""

import os

from fudeato_ocr.errors import InputError


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def number(name: str, default: float) -> float:
    try:
        return float(text(name, str(default)))
    except ValueError:
        raise InputError(f"{name} must be a number, not {text(name)!r}.") from None


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def starting_with(prefix: str) -> dict[str, str]:
    """Those that are set, by the rest of their names."""
    return {
        name.removeprefix(prefix): text(name) for name in sorted(os.environ) if name.startswith(prefix) and text(name)
    }
