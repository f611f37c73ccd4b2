"""Tries a report in headless Chromium, with real mouse events, and prints what it finds.

Usage: report_browser.py PAGE SECONDS...
The page is of a trace that is longer than the window. Prints a line of JSON.
"""

import base64
import json
import os
import select
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

PATIENCE_S = 120
FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe", "--window-size=1366,900",
]
CONTROL = 2


class Browser:
    """One tab, driven through the DevTools protocol on descriptors 3 and 4."""

    def __init__(self, profile: str) -> None:
        program = os.environ.get("CHROMIUM") or shutil.which("chromium") or "chromium-browser"
        # Chromium does not start as root with its sandbox.
        flags = FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else [])
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags,
             f"--user-data-dir={profile}"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b""
        self.events: list[dict[str, Any]] = []
        self.count = 0
        self.session: dict[str, str] = {}

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *_: object) -> None:
        assert self.process.stdin
        self.process.stdin.close()  # Chromium ends with its pipe.
        try:
            self.process.wait(PATIENCE_S)
        except subprocess.TimeoutExpired:
            self.process.kill()

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        while b"\0" not in self.unread:
            ready = select.select([self.process.stdout], [], [], PATIENCE_S)[0]
            more = self.process.stdout.read(1 << 16) if ready else b""
            if not more:
                raise RuntimeError("Chromium did not start, or stopped answering")
            self.unread += more
        text, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method: str, **params: object) -> Any:
        assert self.process.stdin
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.count:
            pass
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def open(self, page: Path, scripts: bool = True) -> None:
        if not self.session:
            target = self.call("Target.createTarget", url="about:blank")["targetId"]
            self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
            for domain in ("Page", "Runtime", "Log", "Network"):
                self.call(f"{domain}.enable")
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        loads = len(self.named("Page.loadEventFired"))
        self.call("Page.navigate", url=page.resolve().as_uri())
        while len(self.named("Page.loadEventFired")) == loads:
            self.receive()

    def named(self, *methods: str) -> list[Any]:
        return [event["params"] for event in self.events if event.get("method") in methods]

    def evaluate(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{expression}: {answer['result']}")
        return answer["result"].get("value")

    def ask(self, selector: str, member: str) -> Any:
        return self.evaluate(f"document.querySelector({json.dumps(selector)}).{member}")

    def box(self, selector: str) -> dict[str, float]:
        return dict(self.ask(selector, "getBoundingClientRect().toJSON()"))

    def mouse(self, kind: str, x: float, y: float, **more: object) -> None:
        self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, **more)

    def click(self, selector: str, across: float = 0.5) -> None:
        box = self.box(selector)
        x, y = box["left"] + across * box["width"], box["top"] + box["height"] / 2
        self.mouse("mousePressed", x, y, button="left", buttons=1, clickCount=1)
        self.mouse("mouseReleased", x, y, button="left", clickCount=1)

    def screenshot(self) -> bytes:
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])


DRAWING = ".scroller svg"


def point_at(browser: Browser, time_s: float) -> str:
    """Scrolls to a time, points at it, and returns the values that the page shows."""
    start_s, end_s = (float(browser.ask(".timeline", f"dataset.{end}")) for end in ("from", "to"))
    offset = (time_s - start_s) / (end_s - start_s) * browser.box(DRAWING)["width"]
    browser.ask(".scroller", f"scrollLeft = {offset - 300}")
    box = browser.box(DRAWING)
    browser.mouse("mouseMoved", box["left"] + offset, box["top"] + 100)
    return str(browser.ask(".readout", "textContent"))


def try_page(browser: Browser, page: Path, times_s: list[float]) -> dict[str, object]:
    found: dict[str, object] = {}
    browser.open(page, scripts=False)
    plain, letters = browser.box(DRAWING)["width"], browser.box(".scroller text")["width"]
    found["width_cm"] = round(plain / 96 * 2.54, 1)
    found["scrolls_without_scripts"] = browser.ask(".scroller", "clientWidth") < plain
    found["buttons_without_scripts"] = browser.evaluate("document.querySelectorAll('button').length")
    found["title_without_scripts"] = browser.ask("h1", "innerText")

    browser.open(page)
    browser.click(".overview", across=0.99)
    found["overview_scrolls"] = browser.ask(".scroller", "scrollLeft") > 0
    for _ in range(5):
        browser.click("[aria-label='Zoom in']")
    found["zoom"] = round(browser.box(DRAWING)["width"] / plain, 2)
    found["letters_zoom"] = round(browser.box(".scroller text")["width"] / letters)
    found["speed"] = browser.ask(".speed", "textContent")
    found["values"] = [point_at(browser, time_s) for time_s in times_s]
    browser.click("[aria-label='Reset zoom']")
    found["reset_zoom"] = round(browser.box(DRAWING)["width"] / plain, 2)
    box = browser.box(".scroller")
    browser.mouse("mouseWheel", box["left"] + 99, box["top"] + 99, deltaX=0, deltaY=-1,
                  modifiers=CONTROL)
    browser.screenshot()  # A wheel takes effect with the next frame.
    found["wheel_zoom"] = round(browser.box(DRAWING)["width"] / plain, 2)

    found["console"] = browser.named("Runtime.exceptionThrown", "Runtime.consoleAPICalled",
                                     "Log.entryAdded")
    requests = {sent["request"]["url"] for sent in browser.named("Network.requestWillBeSent")}
    found["other_requests"] = sorted(requests - {page.resolve().as_uri(), "data:,"})
    return found


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        with Browser(profile) as browser:
            times_s = [float(text) for text in sys.argv[2:]]
            print(json.dumps(try_page(browser, Path(sys.argv[1]), times_s)))


if __name__ == "__main__":
    main()
