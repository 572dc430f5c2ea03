"""Stand-ins for outside readers, as real processes."""

import shlex
import subprocess
import sys

import pytest

TESSERACT = "tesseract {image} stdout -l jpn_vert --psm 5"
_languages = subprocess.getoutput("tesseract --list-langs")
needs_tesseract = pytest.mark.skipif("jpn_vert" not in _languages, reason="needs Tesseract, with jpn_vert")


def script(code, *arguments):
    """A command that runs Python, with the image as its first argument."""
    return shlex.join([sys.executable, "-X", "utf8", "-c", f"import os, sys, time; {code}", "{image}", *arguments])


def printing(lines):
    return script("print(*sys.argv[2:], sep=os.linesep)", *lines)
