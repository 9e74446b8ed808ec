"""A named train is one entry in catalog.toml."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import gearcad
from gearcad.designs.catalog import CHAINS
from gearcad.designs.models import TYPES, Planetary
from gearcad.designs.starters import starter

PACKAGE = Path(gearcad.__file__).parent
GUIDE = (Path(__file__).parents[2] / "docs/architecture.md").read_text("utf-8")
(NEW_ENTRY,) = re.findall(r"(?ms)^```toml(\n.*?)^```", GUIDE.replace("-suns", "-trial"))
"""The guide's example, renamed so that it is still new after someone has followed the guide."""


def test_one_new_entry_gives_a_type_that_has_a_starter_and_builds(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "gearcad")
    with (copy / "designs/catalog.toml").open("a", encoding="utf-8") as catalog:
        catalog.write(NEW_ENTRY)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    (tmp_path / "new.toml").write_bytes(python("-m", "gearcad", "new", "3k-trial"))
    report = json.loads(python("-m", "gearcad", "build", "new.toml", "--formats", "stl", "--json"))
    # By Willis' equation, the carrier turns at 21/102 of the sun's speed, and sun2 at 21/102 + (21/30)² × 81/102.
    assert (report["ok"], report["design"]["type"], report["ratio_exact"]) == (True, "3k-trial", "200/119")
    assert "sun2.stl" in {path.name for path in tmp_path.glob("exports/new/**/*.stl")}
    enum = python("-c", "import gearcad; print(*gearcad.Planetary.model_json_schema()['properties']['type']['enum'])")
    assert set(enum.decode().split()) == {*CHAINS, "two-trial", "3k-trial"}


def test_every_name_in_the_catalogue_selects_its_own_entry():
    entries = tomllib.loads((PACKAGE / "designs/catalog.toml").read_text("utf-8"))
    for name, entry in entries.items():
        assert entry.keys() <= {"aliases", "chain", "drive", "starter"}, name
        for alias in (name, *entry.get("aliases", ())):
            assert (TYPES[alias], starter(alias.upper())) == (Planetary, {"type": alias, **entry["starter"]})
    assert len(CHAINS) == sum(1 + len(entry.get("aliases", ())) for entry in entries.values())


def test_plain_names_are_listed_first_and_numbered_ones_in_order():
    expected = ["planetary", "stepped", "wolfrom", "2k-h-a", "2k-h-e", "3k-1", "levai-1", "levai-9", "levai-10"]
    assert [name for name in TYPES if name in expected] == expected


def test_changing_a_starter_does_not_change_the_catalogue():
    starter("planetary")["teeth"]["sun"] = 5
    assert starter("planetary")["teeth"]["sun"] == 29
