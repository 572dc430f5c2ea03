#!/usr/bin/env python3
"""Stands in for Firefox's program, so that Playwright can drive the system's ESR build by WebDriver BiDi.

Playwright sets each window's colour scheme with a command that is newer than that build. All else is passed on.
"""

import json
import os
import re
import subprocess
import sys
import threading
from contextlib import suppress

from websockets import ConnectionClosed
from websockets.sync.client import connect
from websockets.sync.server import serve

TOO_NEW = "emulation.setMediaFeaturesOverride"
LISTENING = "WebDriver BiDi listening on "


def without_the_new_command(message):
    command = json.loads(message)
    return json.dumps(command | {"method": "session.status", "params": {}}) if command["method"] == TOO_NEW else message


def pass_on(messages, to):
    with suppress(ConnectionClosed):
        for message in messages:
            to.send(message)
    to.close()


def relay_to(address):
    def relay(playwright):
        with connect(f"{address}/session", max_size=None, proxy=None, ping_interval=None) as firefox:
            threading.Thread(target=pass_on, args=(firefox, playwright), daemon=True).start()
            pass_on(map(without_the_new_command, playwright), firefox)

    server = serve(relay, "127.0.0.1", 0, max_size=None, ping_interval=None, compression=None)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"ws://127.0.0.1:{server.socket.getsockname()[1]}"


if __name__ == "__main__":
    with subprocess.Popen([os.environ["FIREFOX"], *sys.argv[1:]], stderr=subprocess.PIPE, text=True) as process:
        for line in process.stderr:
            if found := re.match(rf"{LISTENING}(\S+)", line):
                print(LISTENING + relay_to(found[1]), flush=True)
    os._exit(process.returncode)
