"""Writes requirements.txt and requirements-test.txt: pyproject.toml's needs, at the versions now in .venv."""

import tomllib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).resolve().parents[1]


def pins_for(wanted: Iterable[str]) -> set[str]:
    waiting, seen = [Requirement(text) for text in wanted], set()
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        for extra in {"", *requirement.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                needs = map(Requirement, metadata.requires(name) or [])
                waiting += [need for need in needs if not need.marker or need.marker.evaluate({"extra": extra})]
    # Without the local part, such as +cpu, which differs between platforms.
    return {f"{name}=={Version(metadata.version(name)).public}" for name, _extra in seen}


def write(name: str, pins: set[str]) -> None:
    (ROOT / name).write_text("\n".join(["# Written by tools/pin_requirements.py.", *sorted(pins), ""]))


if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    to_run = pins_for(project["dependencies"] + extras["build"])
    write("requirements.txt", to_run)
    write("requirements-test.txt", pins_for(extras["test"]) - to_run)
