"""Starts the real `fudeato` command. Benchmarks use this too."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

FUDEATO = [sys.executable, "-m", "fudeato"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, seconds=180):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.2)
    return value


class Site:
    """`fudeato serve` on a data folder. As a context manager, it is running inside the block."""

    def __init__(self, data, **environment):
        self.data, self.port = Path(data), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = os.environ | {"FUDEATO_DATA": str(data)} | environment
        self.log = self.data / "serve.log"

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.stop()

    def start(self):
        self.data.mkdir(parents=True, exist_ok=True)
        with self.log.open("w") as log:
            command = [*FUDEATO, "serve", "--port", str(self.port)]
            self.process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log)
        wait_for(lambda: "is running at" in self.log.read_text() or self.process.poll() is not None, 400)
        assert self.process.poll() is None, self.log.read_text()
        return self

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(120)

    def pids(self):
        """Of its parts, by name."""
        return {row["name"]: row["pid"] for row in json.loads((self.data / "processes.json").read_text())}

    def first_admin_link(self):
        return wait_for(lambda: re.search(r"http\S+/setup/\S+", self.log.read_text()))[0]

    def run(self, *arguments):
        """Another `fudeato` command, against this site."""
        command = [*FUDEATO, *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, check=False)
