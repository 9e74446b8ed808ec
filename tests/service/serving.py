"""A real server on loopback, for tests to call."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import httpx
import psutil
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

TIMEOUT = 240
PLANETARY = {"type": "planetary", "module": 1, "teeth": {"sun": 29, "planet": 22, "ring": 73}, "face_width": 10}


def gear(name):
    """Return a design that builds quickly. See faulty.py for the names that trigger a fault."""
    return {"type": "gear", "name": name, "module": 1, "teeth": 18, "face_width": 4}


def until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not (result := condition()):
        assert time.monotonic() < deadline, "The condition did not become true in time."
        time.sleep(0.02)
    return result


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def codes(record):
    return [finding["code"] for finding in record["findings"] if finding["severity"] == "error"]


def refused(response):
    """Return the status and the codes of an error response, and check that it has the fields of every error."""
    assert response.headers["content-type"] == "application/json"
    assert (sorted(response.json()), response.json()["ok"]) == (["findings", "ok"], False)
    return response.status_code, *codes(response.json())


class Server:
    def __init__(self, folder, *options, low_priority=False, **variables):
        """Start the server. Builds have normal priority by default, because other tests may be using every core."""
        self.folder, self.data, self.log = folder, folder / "data", folder / "log"
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("PYTEST_", "GEARCAD_"))}
        command = [sys.executable, Path(__file__).with_name("faulty.py"), "serve", "--port", "0", "--data", self.data]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*command, *options, *([] if low_priority else ["--normal-priority"])],
                env=inherited | {"FAULTS": str(folder)} | variables,
                cwd=folder,
                stdout=log,
                stderr=log,
            )
        self.url = until(self._address)
        self.http = httpx.Client(base_url=self.url, timeout=TIMEOUT, trust_env=False)

    def _address(self):
        assert self.process.poll() is None, self.log.read_text()
        found = re.search(r"Serving on (http://127\.0\.0\.1:\d+)/\n", self.log.read_text())
        return found and found[1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.http.close()
        self.process.terminate()
        try:
            self.process.wait(TIMEOUT)
        finally:
            self.process.kill()

    def post(self, design, formats="stl"):
        return self.http.post("/v1/builds", json=design, params={"formats": formats})

    def submit(self, design, formats="stl"):
        response = self.post(design, formats)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id):
        return self.http.get(f"/v1/builds/{job_id}").json()

    def ended(self, job_id):
        def over():
            job = self.http.get(f"/v1/builds/{job_id}?wait=30").json()
            return job["status"] not in ("queued", "running") and job

        return until(over)

    def calls(self, name):
        """Return the process id of the worker for each call so far with a design of this name."""
        path = self.folder / f"{name}.calls"
        return [int(line) for line in path.read_text().split()] if path.exists() else []

    def worker_on(self, name):
        return until(lambda: self.calls(name))[-1]

    def release(self, name):
        (self.folder / f"{name}.go").touch()

    def folders(self):
        return set((self.data / "builds").glob("*"))

    def greeting(self, path="/socket", **headers):
        """Return a websocket's first message, or the status with which it is refused."""
        try:
            url = f"ws{self.url.removeprefix('http')}{path}"
            with connect(url, additional_headers=headers, proxy=None, open_timeout=TIMEOUT) as socket:
                return socket.recv(TIMEOUT)
        except InvalidStatus as error:
            return error.response.status_code
