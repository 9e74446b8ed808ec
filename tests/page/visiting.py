"""The real server on loopback, and a visitor to its page."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect

TIMEOUT_SECONDS = 180


@contextmanager
def serving(folder, *options):
    """Run the server and yield its address. Afterwards, check that its working folder is empty and its log clean."""
    log, home = folder / "log", folder / "home"
    home.mkdir()
    command = [sys.executable, "-m", "gearcad", "serve", "--port", "0", "--data", folder / "data", "--workers", "1"]
    variables = {key: value for key, value in os.environ.items() if not key.startswith(("PYTEST_", "GEARCAD_"))}
    with log.open("w") as file:
        process = subprocess.Popen(
            [*command, "--normal-priority", "--quick-time-limit", "300", *options],
            cwd=home,
            env=variables,
            stdout=file,
            stderr=file,
        )
    try:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not (found := re.search(r"Serving on (http://127\.0\.0\.1:\d+/)\n", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        yield found[1]
        logged = log.read_text()
    finally:
        process.terminate()
        try:
            process.wait(TIMEOUT_SECONDS)
        finally:
            process.kill()
    assert "Traceback" not in logged, logged
    assert list(home.iterdir()) == []


class Visitor:
    def __init__(self, browser, url, width=1280, motion="reduce"):
        context = browser.new_context(
            viewport={"width": width, "height": 800},
            reduced_motion=motion,
            permissions=["clipboard-read", "clipboard-write"],
        )
        context.set_default_timeout(1000 * TIMEOUT_SECONDS)
        self.page, self.host, self.hosts, self.errors = context.new_page(), urlsplit(url).netloc, set(), []
        context.on("request", self._record_host)
        self.page.on("websocket", self._record_host)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        self.page.goto(url)

    def _record_host(self, request):
        if not request.url.startswith(("data:", "blob:")):
            self.hosts.add(urlsplit(request.url).netloc)

    def field(self, key):
        return self.page.locator(f"[id='key-{key}']")

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    def show(self, tab):
        self.page.get_by_role("tab", name=tab).click()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).last.click()

    def sees(self, verdict=None, ratio=None):
        if ratio:
            expect(self.page.locator(".ratio")).to_contain_text(ratio)
        if verdict:
            expect(self.page.locator("#verdict")).to_have_attribute("data-state", verdict)
        return self

    def download(self, control, path):
        with self.page.expect_download() as download:
            control.click()
        download.value.save_as(path)
        return download.value.suggested_filename

    def open(self, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.button("Open").click()
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def pose(self, instance):
        """Return the x, y and angle in degrees at which the section draws a part."""
        transform = self.page.locator(f"path[data-instance='{instance}']").first.get_attribute("transform")
        return [float(number) for number in re.findall(r"-?\d[\d.e+-]*", transform)]
