"""Each family's export, opened in the programs that people use and in the strict readers of its formats.

The programs are FreeCAD, PrusaSlicer and ADMesh. The readers are the 3MF Consortium's lib3mf and Khronos' glTF
validator. A test is skipped if its program is missing, and fails instead if CI=true.
"""

import importlib.util
import json
import os
import platform
import re
import shutil
import struct
import subprocess
import sys
import zipfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import trimesh

import gearcad
from tests.exporters.written import tilted, write

GLTF_VALIDATOR = Path(__file__).with_name("gltf_validator")
AWKWARD_NAMES = ["O'Neil's", '"quoted" <b> & co', "&#x27; &apos; &amp;", "]]> <!-- ?>", "Größe Ø4 歯車", "𝔾ear 😀 𠮷"]

SET = {"module": 1.5, "teeth": {"sun": 12, "planet": 12, "ring": 36}, "planet_count": 3, "face_width": 5}
PINS = {"pin_count": 12, "pin_circle_diameter": 60, "pin_diameter": 5, "eccentricity": 1.2, "face_width": 4}
FAMILIES = {
    "planetary": {"type": "planetary", **SET, "name": "O'Neil's <歯車> & co"},
    "herringbone": {"type": "planetary", **SET, "helix_angle": 25, "herringbone": True},
    "cycloid": {"type": "cycloid", **PINS},
    "wolfrom": {"type": "wolfrom", **SET, "teeth": {"sun": 12, "planet": 18, "ring": 48, "planet2": 15, "ring2": 45}},
    "k-h-v": {"type": "k-h-v", "module": 1.5, "teeth": {"planet": 30, "ring": 34}, "face_width": 5},
    "rv": {"type": "rv", **PINS, "pin_circle_diameter": 80, "module": 1, "teeth": {"sun": 15, "planet": 21}},
    "housed": {"type": "cycloid", **PINS, "process": "fdm", "housing": True, "motor": "nema17"},
}
# Import.insert, which would give names too, crashes on any assembly when FreeCAD has no window.
FREECAD_SCRIPT = """
import json, Part
solids = Part.read("assembly.step").Solids
found = [{"valid": s.isValid() and s.isClosed(), "volume": s.Volume, "center": list(s.CenterOfMass)} for s in solids]
with open("solids.json", "w") as file:
    json.dump(found, file)
"""
QUICK_SLICE = (
    "--export-gcode --gcode-label-objects --bed-shape 0x0,900x0,900x900,0x900 --skirts 0 "
    "--nozzle-diameter 0.8 --layer-height 0.6 --first-layer-height 0.6 --seam-position random "
    "--perimeters 1 --perimeter-generator classic --fill-density 0% --top-solid-layers 0 --bottom-solid-layers 0"
)


def require(is_installed, reason):
    if not is_installed:
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(reason)


def program(name, package):
    require(shutil.which(name), f"{name} is not installed (Debian's package is {package})")

    def run(folder, *arguments):
        environment = os.environ | {"HOME": str(folder), "LC_ALL": "C.UTF-8"}
        done = subprocess.run([name, *arguments], cwd=folder, env=environment, capture_output=True, timeout=300)
        output = (done.stdout + done.stderr).decode(errors="replace")
        assert done.returncode == 0, output
        return output

    return run


@pytest.fixture(scope="module")
def freecad():
    return program("freecadcmd", "freecad-python3")


@pytest.fixture(scope="module")
def slicer():
    return program("prusa-slicer", "prusa-slicer")


@pytest.fixture(scope="module")
def admesh():
    return program("admesh", "admesh")


@pytest.fixture(scope="module")
def lib3mf():
    if sys.platform == "linux" and platform.machine() != "x86_64":
        pytest.skip("lib3mf has no wheel for Linux on this processor")
    require(importlib.util.find_spec("lib3mf"), "lib3mf is not installed (pip install lib3mf)")
    return importlib.import_module("lib3mf")


@pytest.fixture(scope="module")
def gltf_validator():
    """A function that returns the validator's report on a folder's GLB file."""
    node = program("node", "nodejs")
    require((GLTF_VALIDATOR / "node_modules/gltf-validator").is_dir(), "Run `make gltf-validator` to install it")
    return lambda folder: json.loads(node(folder, GLTF_VALIDATOR / "validate.js", "assembly.glb"))


@pytest.fixture(scope="module", params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in FAMILIES])
def folder(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    gearcad.build(gearcad.parse(FAMILIES[request.param])).export(folder, ["step", "stl", "3mf", "glb"])
    return folder


@pytest.fixture
def report(folder):
    return json.loads((folder / "report.json").read_bytes())


def test_freecad_finds_one_valid_solid_in_each_instances_place(freecad, folder, report):
    (folder / "measure.py").write_text(FREECAD_SCRIPT)
    output = freecad(folder, "measure.py")
    assert (folder / "solids.json").exists(), output
    solids = json.loads((folder / "solids.json").read_bytes())
    meshes = {part["name"]: trimesh.load_mesh(folder / part["files"]["stl"]) for part in report["parts"]}
    assert len(solids) == len(report["instances"])
    for solid, instance in zip(solids, report["instances"], strict=True):
        mesh = meshes[instance["part"]]
        assert solid["valid"], instance["name"]
        # The kernel's own integration is only this good on faces that are bounded by long splines.
        assert solid["volume"] == pytest.approx(mesh.volume, rel=0.03)
        assert solid["center"] == pytest.approx((np.array(instance["transform"]) @ [*mesh.center_mass, 1])[:3], abs=0.3)


def assert_manifold(information, count):
    assert re.findall(r"manifold = (\w+)", information) == ["yes"] * count
    assert re.findall(r"number_of_parts = +(\d+)", information) == ["1"] * count
    assert not re.search("open_edges|degenerate_facets|_fixed|_removed|_reversed|backwards_edges", information)


def test_prusaslicer_slices_every_stl_and_finds_it_manifold(slicer, folder, report):
    paths = [part["files"]["stl"] for part in report["parts"]]
    assert_manifold(slicer(folder, "--info", *paths), len(paths))
    slicer(folder, *QUICK_SLICE.split(), *paths)
    for path in paths:
        code = (folder / path).with_suffix(".gcode").read_text()
        assert float(re.search(r"filament used \[mm\] = (\S+)", code)[1]) > 0


def test_prusaslicer_prints_every_made_instance_of_the_3mf_where_it_lies(slicer, folder, report):
    made = {part["name"]: part["quantity"] for part in report["parts"] if not part["designation"]}
    assert_manifold(slicer(folder, "--info", "assembly.3mf"), sum(made.values()))
    slicer(folder, *QUICK_SLICE.split(), "--dont-arrange", "--output", "bed.gcode", "assembly.3mf")
    copies = set(re.findall(r"(?m)^; printing object (\S+) (.*)", (folder / "bed.gcode").read_text()))
    assert Counter(name for name, _ in copies) == made


def test_admesh_repairs_nothing(admesh, folder, report):
    for part in report["parts"]:
        output = admesh(folder, part["files"]["stl"])
        repairs = re.findall(r"(?:Degenerate facets|fixed|removed|added|reversed|Backwards edges) *: *(\d+)", output)
        assert repairs == ["0"] * 7, part["name"]
        assert re.search(r"Number of parts *: *1\b", output)


def read_3mf(lib3mf, folder):
    """Return the model that lib3mf reads in strict mode, which must give no warning."""
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(folder / "assembly.3mf"))
    assert [reader.GetWarning(index) for index in range(reader.GetWarningCount())] == []
    return model


def each(iterator, method):
    """Yield the items of one of lib3mf's iterators, which gives them through this method."""
    while iterator.MoveNext():
        yield getattr(iterator, method)()


def title_of(model):
    return model.GetMetaDataGroup().GetMetaDataByKey("", "Title").GetValue()


def test_lib3mf_reads_every_made_part_as_a_closed_mesh(lib3mf, folder, report):
    model = read_3mf(lib3mf, folder)
    made = [part["name"] for part in report["parts"] if not part["designation"]]
    meshes = each(model.GetMeshObjects(), "GetCurrentMeshObject")
    assert {mesh.GetName(): mesh.IsManifoldAndOriented() for mesh in meshes} == dict.fromkeys(made, True)
    items = [item.GetPartNumber() for item in each(model.GetBuildItems(), "GetCurrent")]
    assert items == [instance["name"] for instance in report["instances"] if instance["part"] in made]
    assert title_of(model) == report["design"]["name"]


def named_throughout(name):
    """Return a mechanism that has this name, and whose one part and one instance have it too."""
    mechanism = tilted()
    part, instance = replace(mechanism.parts[0], name=name), replace(mechanism.instances[0], name=name, part=name)
    return replace(mechanism, name=name, parts=(part,), instances=(instance,))


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_lib3mf_reads_an_awkward_name_wherever_the_3mf_has_text(lib3mf, tmp_path, name):
    write(tmp_path, named_throughout(name + "\0\udc80\uffff"), ["3mf"])
    model = read_3mf(lib3mf, tmp_path)
    (mesh,) = each(model.GetMeshObjects(), "GetCurrentMeshObject")
    (item,) = each(model.GetBuildItems(), "GetCurrent")
    (materials,) = each(model.GetBaseMaterialGroups(), "GetCurrentBaseMaterialGroup")
    (material,) = materials.GetAllPropertyIDs()
    assert [title_of(model), mesh.GetName(), item.GetPartNumber(), materials.GetName(material)] == [name] * 4


@pytest.mark.parametrize(
    ("correct", "faulty", "complaint"),
    [
        (b"&apos;", b"&#x27;", "(?i)escape"),
        (b"<vertex ", b'<vertex colour="red" ', "(?i)attribute"),  # Only the strict mode refuses this one.
    ],
)
def test_lib3mf_refuses_a_planted_fault(lib3mf, tmp_path, correct, faulty, complaint):
    write(tmp_path, named_throughout("O'Neil"), ["3mf"])
    with zipfile.ZipFile(tmp_path / "assembly.3mf") as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(tmp_path / "assembly.3mf", "w") as archive:
        for name, content in entries.items():
            archive.writestr(name, content.replace(correct, faulty, 1))
    with pytest.raises(lib3mf.ELib3MFException, match=complaint):
        read_3mf(lib3mf, tmp_path)


def errors_and_warnings(validation):
    """Return the codes of the validator's errors, whose severity is 0, and of its warnings, whose severity is 1."""
    return {message["code"] for message in validation["issues"]["messages"] if message["severity"] <= 1}


def test_the_gltf_validator_accepts_every_moving_drive(gltf_validator, folder):
    validation = gltf_validator(folder)
    assert (errors_and_warnings(validation), validation["info"]["animationCount"]) == (set(), 1)


def test_the_gltf_validator_accepts_a_still_part(gltf_validator, tmp_path):
    mechanism = named_throughout(" ".join(AWKWARD_NAMES))
    write(tmp_path, replace(mechanism, instances=(replace(mechanism.instances[0], motion=()),)), ["glb"])
    validation = gltf_validator(tmp_path)
    assert (errors_and_warnings(validation), validation["info"]["animationCount"]) == (set(), 0)


def test_the_gltf_validator_accepts_tilted_motion_and_refuses_a_planted_fault(gltf_validator, tmp_path):
    write(tmp_path, tilted(), ["glb"])
    assert errors_and_warnings(gltf_validator(tmp_path)) == set()
    content = (tmp_path / "assembly.glb").read_bytes()
    # The file ends with the last component of the last keyframe's quaternion.
    (tmp_path / "assembly.glb").write_bytes(content[:-4] + struct.pack("<f", 0.5))
    assert "ACCESSOR_ANIMATION_SAMPLER_OUTPUT_NON_NORMALIZED_QUATERNION" in errors_and_warnings(
        gltf_validator(tmp_path)
    )
