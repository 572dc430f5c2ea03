"""The system's Firefox, worked through its own Marionette port, through which a test can be its IME."""

import json
import shutil
import socket
import subprocess

import pytest

from tests.support.processes import free_port, wait_for

# Without name resolution, none of its background services can leave loopback.
QUIET_FIREFOX = {"network.dns.disabled": True, "focusmanager.testmode": True}
KEYS = {"Backspace": "\ue003", "Tab": "\ue004", "Enter": "\ue006", "Shift": "\ue008", "Control": "\ue009"}
KEYS |= {"Alt": "\ue00a", "End": "\ue010", "Home": "\ue011", "Delete": "\ue017"}
KEYS |= {"ArrowLeft": "\ue012", "ArrowUp": "\ue013", "ArrowRight": "\ue014", "ArrowDown": "\ue015"}

# The interface through which Firefox lets a program be an IME.
_COMPOSE = """
const [steps] = arguments;
const ime = Cc["@mozilla.org/text-input-processor;1"].createInstance(Ci.nsITextInputProcessor);
ime.beginInputTransactionForTests(window);
for (const text of steps) {
  ime.setPendingCompositionString(text);
  ime.appendClauseToPendingComposition(text.length, ime.ATTR_RAW_CLAUSE);
  ime.setCaretInPendingComposition(text.length);
  ime.flushPendingComposition();
}
ime.commitCompositionWith(steps.at(-1));
"""


class Firefox:
    def __init__(self, connection):
        self.stream = connection.makefile("rwb")
        self._receive()
        self.send("WebDriver:NewSession")
        self.send("WebDriver:SetWindowRect", width=1366, height=900)

    def send(self, command, **parameters):
        message = json.dumps([0, 1, command, parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self._receive()
        assert not error, error
        return result

    def _receive(self):
        length = b""
        while (byte := self.stream.read(1)) not in (b":", b""):
            length += byte
        return json.loads(self.stream.read(int(length)))

    def evaluate(self, script, *arguments):
        return self.send("WebDriver:ExecuteScript", script=script, args=arguments)["value"]

    def press(self, *keys):
        for key in keys:
            values = [KEYS.get(name, name) for name in key.split("+")]
            moves = [("keyDown", value) for value in values] + [("keyUp", value) for value in reversed(values)]
            actions = [{"type": kind, "value": value} for kind, value in moves]
            self.send("WebDriver:PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": actions}])

    def drag(self, start, end):
        """Between two points of the window."""
        first, last = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in (start, end))
        actions = [first, {"type": "pointerDown", "button": 0}, last, {"type": "pointerUp", "button": 0}]
        self.send("WebDriver:PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": actions}])

    def type_with_ime(self, *steps):
        """Shows each text in turn, and commits the last."""
        self.send("Marionette:SetContext", value="chrome")
        self.evaluate(_COMPOSE, steps)
        self.send("Marionette:SetContext", value="content")


def firefox_program():
    return shutil.which("firefox-esr") or shutil.which("firefox") or pytest.skip("Firefox is not installed.")


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    program = firefox_program()
    profile, port = tmp_path_factory.mktemp("firefox"), free_port()
    preferences = QUIET_FIREFOX | {"marionette.port": port}
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (profile / "user.js").write_text("".join(lines))
    options = ["--headless", "--marionette", "--remote-allow-system-access", "--no-remote", "--profile", profile]
    with subprocess.Popen([program, *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            with wait_for(lambda: _connection(port)) as connection:
                yield Firefox(connection)
        finally:
            process.terminate()


def _connection(port):
    try:
        return socket.create_connection(("127.0.0.1", port), timeout=120)
    except ConnectionRefusedError:
        return None
