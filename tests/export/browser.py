"""Loads a local page in headless Chromium, and listens to it over the DevTools pipe."""

import json
import os
import subprocess
from types import SimpleNamespace

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --remote-debugging-pipe"
)
COMPLAINTS = ("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown")


class DevTools:
    def __init__(self, process):
        self.process = process
        self.events = []
        self.session = {}
        self._calls = 0

    def receive(self):
        text = bytearray()
        while (byte := self.process.stdout.read(1)) != b"\0":
            assert byte, "Chromium ended"
            text += byte
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **params):
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self.receive()).get("id") != self._calls:
            pass
        return answer["result"]

    def heard(self, *methods):
        return [event["params"] for event in self.events if event["method"] in methods]

    def visit(self, page):
        self.session = {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Network", "Log", "Runtime", "Debugger"):
            self.call(f"{domain}.enable")
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while not (self.heard("Page.frameNavigated") and self.heard("Page.loadEventFired")):
            self.receive()
        # Asking for the text is itself a script, so the scripts are counted first.
        scripts = self.heard("Debugger.scriptParsed")
        text = self.call("Runtime.evaluate", expression="document.body.textContent")["result"]["value"]
        return SimpleNamespace(
            scripts=scripts,
            requests=[sent["request"]["url"] for sent in self.heard("Network.requestWillBeSent")],
            complaints=self.heard(*COMPLAINTS),
            text=text,
        )


def visit(chromium, profile, pages):
    """`profile` is a new, empty folder."""
    flags = [*FLAGS.split(), f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
    # Chromium takes its commands on descriptor 3, and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >&2', "sh", chromium, *flags, "about:blank"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            return list(map(DevTools(process).visit, pages))
        finally:
            process.terminate()
