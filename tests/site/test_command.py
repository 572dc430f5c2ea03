import subprocess
import sys
from importlib import import_module

import pytest
from django.core.management import call_command

from fudeato.cli import COMMANDS, main
from tests.support.processes import Site


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_explains_itself(name, capsys):
    with pytest.raises(SystemExit) as stop:
        main([name, "--help"])
    assert stop.value.code == 0
    assert import_module(COMMANDS[name].module).__doc__.split()[0] in capsys.readouterr().out


def test_a_command_for_a_site_that_is_not_running_says_so(tmp_path):
    answer = Site(tmp_path).run("reset-link", "someone")
    assert answer.returncode == 1
    assert "Is the site running" in answer.stderr


def test_the_web_process_loads_no_torch():
    script = "import sys, fudeato.wsgi, fudeato.urls; print('torch' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_the_migrations_match_the_models(database):
    call_command("makemigrations", check=True, dry_run=True)
