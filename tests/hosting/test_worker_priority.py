import subprocess
import sys

import pytest

SETTLE = """
import os, sys, threading, django
django.setup()
from fudeato.commands import worker
worker.presence.announce = lambda queues: None
(earlier := threading.Thread(target=threading.Event().wait, daemon=True)).start()
worker._settle_in([worker.Queue(sys.argv[1])])
print(os.sched_getscheduler(earlier.native_id) == os.SCHED_IDLE)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the idle class")
@pytest.mark.parametrize(
    ("asked", "queue", "waits"), [("1", "pages", True), ("1", "editor", False), ("", "pages", False)]
)
def test_workers_that_no_one_waits_for_can_be_kept_to_idle_time(monkeypatch, asked, queue, waits):
    monkeypatch.setenv("FUDEATO_WORKERS_WAIT_FOR_IDLE", asked)
    assert subprocess.check_output([sys.executable, "-c", SETTLE, queue], text=True).strip() == str(waits)
