"""`./run setup` in a copy of the checkout. The machine's programs are stand-ins, so nothing is installed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PYTHON = """
case "$*" in
--version) echo "Python $VERSION" ;;
-c*) exec "$REAL" -c "import sys; sys.version_info = (${VERSION%.*}, ${VERSION#*.}); $2" ;;
"-m venv"*) mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; cp "$0" "$4/bin/pip" ;;
*) echo "$*" >>"$LOG"; ! echo "$*" | grep -Eq -e "$FAILING" ;;
esac
"""
LINUX = {"SYSTEM": "Linux", "MACHINE": "x86_64", "LIBC": "glibc 2.36", "VERSION": "3.12", "CARD": "false"}


@pytest.fixture
def set_up(tmp_path):
    programs = dict.fromkeys(["python3", *(f"python3.{minor}" for minor in range(11, 15))], PYTHON)
    programs |= {"uname": '[ "$1" = -s ] && echo $SYSTEM || echo $MACHINE', "getconf": "echo $LIBC"}
    programs |= {"sw_vers": "echo $MACOS", "nvidia-smi": "$CARD", "micromamba": "true"}
    for name, code in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{code}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "tools").mkdir()
    for name in ("run", "requirements.txt", "pyproject.toml", "tools/install_torch.sh"):
        shutil.copy(ROOT / name, tmp_path / name)

    def run(**machine):
        log = tmp_path / "log"
        log.touch()
        environment = {"PATH": f"{tmp_path}:{os.defpath}", "REAL": sys.executable, "LOG": str(log), "FAILING": "^$"}
        done = subprocess.run(
            [tmp_path / "run", "setup"], env=environment | LINUX | machine, capture_output=True, text=True
        )
        return done, log.read_text()

    return run


@pytest.mark.parametrize(
    ("machine", "cause"),
    [
        ({"SYSTEM": "Darwin", "MACOS": "15.1"}, "Intel Macs"),
        ({"SYSTEM": "Darwin", "MACHINE": "arm64", "MACOS": "14.7"}, "this is macOS 14.7"),
        ({"VERSION": "3.15"}, "python3 is Python 3.15"),
        ({"VERSION": "3.10"}, "need Python 3.11 to 3.14"),
        ({"LIBC": "glibc 2.17"}, "glibc 2.28"),
        ({"LIBC": ""}, "musl"),
        ({"MACHINE": "armv7l"}, "no build for Linux on armv7l"),
    ],
)
def test_a_machine_without_wheels_is_told_so_before_anything_is_installed(set_up, tmp_path, machine, cause):
    done, calls = set_up(**machine)
    assert (done.returncode, calls, (tmp_path / ".venv").exists()) == (1, "", False)
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("machine", "tried", "falls_back"),
    [
        ({}, ["+cpu"], False),
        ({"FAILING": r"\+cpu"}, ["+cpu", "--torch-backend cpu"], False),
        ({"FAILING": r"\+cpu|backend cpu"}, ["+cpu", "--torch-backend cpu"], True),
        ({"CARD": "true"}, [], False),
        ({"FUDEATO_TORCH": "default"}, [], False),
        ({"SYSTEM": "Darwin", "MACHINE": "arm64", "MACOS": "26.0"}, [], False),
    ],
)
def test_torchs_cpu_build_comes_first_unless_there_is_a_card(set_up, tmp_path, machine, tried, falls_back):
    done, calls = set_up(**machine)
    before, rest, _ = calls.partition("--requirement")
    assert (done.returncode, bool(rest), (tmp_path / ".venv").exists()) == (0, True, True)
    assert [way for way in ("+cpu", "--torch-backend cpu") if way in before] == tried
    assert ("default build" in done.stdout) == falls_back


def test_a_failed_first_installation_leaves_nothing_and_a_failed_upgrade_keeps_what_worked(set_up, tmp_path):
    assert (set_up(FAILING="--requirement")[0].returncode, (tmp_path / ".venv").exists()) == (1, False)
    assert set_up()[0].returncode == 0
    (tmp_path / "requirements.txt").write_text("torch==9\n")
    assert (set_up(FAILING="--requirement")[0].returncode, (tmp_path / ".venv").exists()) == (1, True)
