import json

import pytest

from gearcad.cli import main


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capfd):
    """Return a function that runs a command, and returns the exit status with the JSON object or the printed text."""

    def run(*words):
        status = main(words)
        printed = capfd.readouterr()
        return status, json.loads(printed.out, parse_constant=pytest.fail) if "--json" in words else printed

    return run
