import re
import tomllib

import pytest

import gearcad
from gearcad.designs.catalog import CANONICAL
from gearcad.designs.models import TYPES
from gearcad.designs.starters import starter, starter_text


@pytest.mark.parametrize("name", TYPES)
def test_a_starters_text_holds_its_keys_and_valid_suggestions(name):
    text = starter_text(name)
    assert tomllib.loads(text) == starter(name)
    assert text.isascii()
    assert not re.search("Args:|>>>", text)
    assert gearcad.parse(tomllib.loads(re.sub(r"(?m)^# (\w+ = )", r"\1", text))).tolerance == 0.01


@pytest.mark.parametrize("name", [name for name in TYPES if CANONICAL.get(name, name) == name])
def test_a_starter_builds_with_no_warning(name):
    design = gearcad.parse(starter(name))
    findings = [*gearcad.validate(design).findings, *gearcad.build(design).check().findings]
    assert [finding.message for finding in findings if finding.severity != "note"] == []
