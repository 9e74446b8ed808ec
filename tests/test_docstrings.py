"""Every public function and class is documented in full, and its examples run."""

import dataclasses
import doctest
import inspect
import re
import shutil
from pathlib import Path

import pytest

import gearcad
import gearcad.plugin

ROOT = Path(__file__).parents[1]


def public_objects():
    """The public functions and classes, and the methods that gearcad gives those classes."""
    named = {name: getattr(gearcad, name) for name in gearcad.__all__ if name != "__version__"}
    named |= {f"plugin.{name}": getattr(gearcad.plugin, name) for name in gearcad.plugin.__all__}
    for owner in filter(inspect.isclass, list(named.values())):
        for name, method in inspect.getmembers(owner, inspect.isroutine):
            if not name.startswith("_") and (getattr(method, "__module__", None) or "").startswith("gearcad"):
                named[method.__qualname__] = method
    return named


PUBLIC = public_objects()


def section(name, title):
    found = re.search(rf"(?m)^{title}:\n((?:    .*\n|\n)+)", inspect.cleandoc(PUBLIC[name].__doc__) + "\n")
    return found[1] if found else ""


def entries(text):
    return set(re.findall(r"(?m)^    \**(\w+):", text))


@pytest.mark.parametrize("name", [name for name, each in PUBLIC.items() if inspect.isroutine(each)])
def test_a_function_describes_each_argument_and_its_result(name):
    assert entries(section(name, "Args")) == set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    assert section(name, "Returns")


@pytest.mark.parametrize("name", [name for name, each in PUBLIC.items() if inspect.isclass(each)])
def test_a_class_describes_its_arguments_or_its_attributes(name):
    owner = PUBLIC[name]
    if dataclasses.is_dataclass(owner):
        assert entries(section(name, "Attributes")) >= {f.name for f in dataclasses.fields(owner) if f.name[0] != "_"}
    else:
        keys = getattr(owner, "model_fields", {})
        assert entries(section(name, "Args")) >= {key for key, field in keys.items() if field.is_required()}
        assert section(name, "Args")


def takes_input(name):
    return re.fullmatch(r"(plugin\.)?[a-z_]+", name) or hasattr(PUBLIC[name], "model_fields")


@pytest.mark.parametrize("name", list(filter(takes_input, PUBLIC)))
def test_a_function_or_a_class_that_takes_input_says_what_it_raises(name):
    raised = entries(section(name, "Raises"))
    assert raised
    assert all(issubclass(getattr(gearcad, exception), gearcad.GearcadError) for exception in raised)


@pytest.mark.parametrize("name", PUBLIC)
def test_its_examples_run(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(section(name, "Examples"), {"gearcad": gearcad}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, attempted > 0) == (0, True)
