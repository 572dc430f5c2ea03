import os
import subprocess

from tests.support.processes import FUDEATO


def test_japanese_is_printed_where_the_locale_has_only_ascii(tmp_path):
    (tmp_path / "a.txt").write_text("天保四年十二月", encoding="utf-8")
    plain = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert "天保四年".encode() in subprocess.check_output([*FUDEATO, "tag", tmp_path / "a.txt"], env=plain)
