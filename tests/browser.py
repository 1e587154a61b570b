"""Drives headless Chromium through its DevTools pipe: no port is opened, and only local files are loaded."""

import json
import os
import select
import subprocess

from processes import PATIENCE

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
]


class Browser:
    def __init__(self, executable, profile):
        flags = [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        # Chromium reads commands on descriptor 3 and answers on 4.
        self.process = subprocess.Popen(
            [
                "sh",
                "-c",
                'exec "$@" 3<&0 4>&1 </dev/null >/dev/null',
                "sh",
                executable,
                *flags,
                "about:blank",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
        )
        self.unread, self.events, self.sent, self.session = b"", [], 0, {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Page", "Runtime", "Network", "Log":
            self.call(f"{domain}.enable")
        self.call("Emulation.setTimezoneOverride", timezoneId="America/Los_Angeles")
        self.resize(1200, 1000)

    def close(self):
        self.process.stdin.close()  # Chromium ends with its pipe
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self.process.stdout.close()

    def call(self, method, **params):
        self.sent += 1
        command = {"id": self.sent, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        while (message := self._receive()).get("id") != self.sent:
            pass
        assert "error" not in message, message
        return message["result"]

    def _receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            chunk = self.process.stdout.read(1 << 20)
            assert chunk, "Chromium has ended"
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def resize(self, width, height):
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=1,
            mobile=False,
        )

    def open(self, file):
        self.events.clear()
        self.call("Page.navigate", url=file.as_uri())
        while not self.heard("Page.loadEventFired"):
            self._receive()
        assert self.errors() == []
        self.wait_for("document.body.classList.contains('ready')")

    def heard(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def errors(self):
        logged = [entry for entry in self.heard("Log.entryAdded") if entry["entry"]["level"] == "error"]
        return self.heard("Runtime.exceptionThrown") + logged

    def evaluate(self, code):
        answer = self.call("Runtime.evaluate", expression=code, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, condition):
        self.evaluate(
            f"""(async () => {{
                for (let tries = 0; !({condition}); tries++) {{
                    if (tries > {20 * PATIENCE}) throw new Error("waited in vain");
                    await new Promise((go) => setTimeout(go, 50));
                }}
            }})()"""
        )

    def texts(self, selector):
        return self.evaluate(f"[...document.querySelectorAll({selector!r})].map((node) => node.textContent)")

    def middle(self, selector, text):
        """The centre of the first such element with this text."""
        return self.evaluate(
            f"""(() => {{
                const nodes = [...document.querySelectorAll({selector!r})];
                const found = nodes.find((node) => node.textContent === {json.dumps(text)});
                const box = found.getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2];
            }})()"""
        )

    def mouse(self, kind, x, y, **more):
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)

    def drag(self, x, y, to, **keys):
        self.mouse("Moved", x, y)
        self.mouse("Pressed", x, y, button="left", clickCount=1, **keys)
        self.mouse("Moved", to, y, button="left", buttons=1, **keys)
        self.mouse("Released", to, y, button="left", clickCount=1, **keys)

    def click(self, x, y):
        self.drag(x, y, x)

    def enter(self, selector, text):
        self.evaluate(f"document.querySelector({selector!r}).focus()")
        self.call("Input.insertText", text=text)
        self.call("Input.dispatchKeyEvent", type="keyDown", key="Enter")
