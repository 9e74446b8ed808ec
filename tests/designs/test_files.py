import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gearcad.designs.files import load, load_with
from gearcad.designs.models import Gear
from gearcad.findings import InputError

EXPECTED = Gear(name="Rad für Achse", teeth=20, helix_angle=20, bore=5)
TEXTS = {
    "toml": '# Größe\ntype = "gear"\nname = "Rad für Achse"\nteeth = 20\nhelix_angle = "20°"\n[bore]\ndiameter = 5\n',
    "json": '{\n"type": "gear",\n"name": "Rad für Achse",\n"teeth": 20.0, "helix_angle": "20°", "bore": 5\n}\n',
    "yaml": "# Größe\ntype: gear\nname: Rad für Achse\nteeth: 20\nhelix_angle: 20°\nbore:\n  diameter: 5\n",
}


@pytest.fixture
def saved(tmp_path):
    def save(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.mark.parametrize("language", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_encodings_and_line_ends(saved, language, encoding):
    for end in ("\n", "\r\n", "\r"):
        assert load(saved(f"a.{language.upper()}", TEXTS[language].replace("\n", end).encode(encoding))) == EXPECTED


@pytest.mark.parametrize("language", TEXTS)
def test_pasted_text_is_read_whatever_its_extension(saved, language):
    assert load(saved("a.txt", TEXTS[language].replace(" ", "\u00a0"))) == EXPECTED


@pytest.mark.parametrize(("encoding", "word"), [("cp932", "歯車表"), ("gbk", "齿轮"), ("cp1251", "Шестерня")])
def test_an_unknown_code_page_is_allowed_only_in_comments(saved, encoding, word):
    assert load(saved("a.toml", f'type = "gear"\nteeth = 20 # {word}\n'.encode(encoding))).teeth == 20
    with pytest.raises(InputError, match=r"line 3: .*UTF-8"):
        load(saved("a.toml", f'type = "gear"\nteeth = 20\nname = "{word}"\n'.encode(encoding)))


def test_a_design_with_no_name_is_named_after_its_file(saved):
    assert load(saved("Left Knee.yml", "type: gear\nteeth: 20")).name == "Left Knee"


def test_yaml_scalars_are_read_by_their_keys_and_not_by_yaml_1_1(saved):
    design = load(saved("a.yaml", "type: gear\nname: no\nteeth: 010\nface_width: 1e1\ninternal: no\nbore: {flat: ~}"))
    assert design == Gear(name="no", teeth=10, face_width=10)


def test_yaml_anchors_and_merges(saved):
    text = """
    type: stages
    stages:
      - &first {type: planetary, teeth: {sun: 19, planet: 23}, face_width: 5}
      - *first
      - <<: *first
        face_width: 9
    """
    assert [stage.face_width for stage in load(saved("a.yaml", text)).stages] == [5, 5, 9]


def test_a_report_loads_as_its_design(saved):
    report = {"format": 1, "ok": True, "design": EXPECTED.to_dict(), "instances": [{"name": "pin"}] * 100_000}
    assert load(saved("report.json", json.dumps(report))) == EXPECTED


def test_overrides_may_fix_a_file(saved):
    path = saved("a.toml", 'type = "gear"\nteeth = 2')
    assert load_with(path, {"teeth": 20}).teeth == 20
    with pytest.raises(InputError, match=r"^teeth must be"):
        load_with(path, {"teeth": 3})


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 30}]\n" for n in range(20))
STAGES = '[[stages]]\ntype = "pair"\n[stages.teeth]\npinion = 20\nwheel = {}\n'
REJECTED = [
    ("a.toml", 'type = "gear"\nteeth = 20\nteeth = 21', "line 3: teeth is given twice, first on line 2"),
    ("a.toml", 'type = "gear"\nteeth = 20\n# teeth = 1\nTeeth = 21', "lines 2 and 4: teeth is given twice"),
    ("a.json", '{"type": "gear",\n"teeth": 20,\n"teeth": 21}', "lines 2 and 3: teeth is given twice"),
    ("a.yaml", "type: pair\nteeth:\n  wheel: 20\nteeth.wheel: 21", "lines 3 and 4: teeth.wheel is given twice"),
    ("a.toml", 'type = "stages"\n' + STAGES.format(30) + STAGES.format(3), "line 11: stages.1.teeth.wheel must"),
    ("a.json", '{"type": "stages", "stages": [\n{"type": "rv"},\n{"type": 3}]}', "line 3: stages.1.type"),
    ("a.toml", 'type = "gear"\nmodule = 1,5', "line 2: .*decimal with a point"),
    ("a.toml", "type = “gear”", "line 1: .*straight"),
    ("a.toml", "type = gear", "line 1: .*in quotes"),
    ("a.toml", 'type = "gear"\nteeth = [', "line 2: This is not valid TOML"),
    ("a.json", '{"type": "gear",\n}', "line .: .*comma"),
    ("a.json", '{"type": "gear", "teeth": NaN}', "teeth must be .* not nan"),
    ("a.json", '{"format": 2, "design": {}}', "newer gearcad"),
    ("a.json", "[1, 2]", "a table of keys"),
    ("a.json", "", "no design"),
    ("a.yaml", "type: gear\nteeth: 1:30", 'line 2: teeth must be .* not "1:30"'),
    ("a.yaml", "type: pair\nmodule: {wheel:2}", 'line 2: The key "wheel:2" has no value'),
    ("a.yaml", "type: pair\nmodule: {wheel = 2}", 'line 2: The key "wheel = 2" has no value'),
    ("a.yaml", "type: pair\nshift: {wheel: 0,3}", 'line 2: The key "3" has no value.* point in a decimal'),
    ("a.yaml", "type: gear\nmodule:2\n\nteeth: 20", "line 2: .*space after the colon"),
    ("a.yaml", 'type: gear\nname: "open\nteeth: 20\n', "line 2: This is not valid YAML"),
    ("a.yaml", "type: gear\nteeth: 20\ncrowning: {sun: 0.01}", "line 3: crowning.sun is not one of"),
    ("a.yaml", "type: pair\nteeth:\n\twheel: 20", "line 3: .*tabs"),
    ("a.yaml", "type: gear\n---\ntype: pair", "line 3: A second design"),
    ("a.yaml", "type: !custom gear", "line 1: The tag"),
    ("a.yaml", "type: gear\nname: a\x07", "line 2: .*control characters"),
    ("a.yaml", "shift: &loop {sun: *loop}", "alias"),
    ("a.yaml", ALIASES, "more than 10000 values"),
    ("a.toml", b"PK\x03\x04\x00\x00\xff", "not a text file"),
    ("a.toml", "#" * (2**20 + 1), "limit of 1 MB"),
    ("a.toml", "a." * 400_000 + "a = 1", "too long|nested"),
    ("a.toml", "a = " + "[" * 100_000, "nested"),
    ("a.json", "[" * 100_000, "nested"),
    ("a.yaml", "[" * 100_000, "nested|nesting"),
    ("a.toml", "a = [" + "1," * 400_000 + "]", "more than 10000 values"),
    ("a.yaml", "- 1\n" * 200_000, "more than 10000 values"),
    ("a.toml", "teeth = " + "9" * 5000, "digits"),
    ("a.json", '{"teeth": ' + "9" * 5000 + "}", "digits"),
]


@pytest.mark.parametrize(("name", "content", "words"), REJECTED, ids=range(len(REJECTED)))
def test_an_error_names_the_file_the_line_and_the_cause(saved, name, content, words):
    with pytest.raises(InputError, match=f"{name}.*({words})"):
        load(saved(name, content))


def test_a_folder_or_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="folder"):
        load(tmp_path)
    with pytest.raises(InputError, match="No such file"):
        load(tmp_path / "absent.toml")


FRAGMENTS = st.sampled_from([*"[]{},=:#\"'\n\\.-&*!?|> \t", '"""', "<<: ", "&a ", "*a", "---\n", "teeth", "\x85"])


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.sampled_from(list(TEXTS)), st.lists(st.tuples(st.integers(0, 110), FRAGMENTS), min_size=1, max_size=4))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, language, damage):
    text = TEXTS[language]
    for place, fragment in damage:
        text = text[:place] + fragment + text[place:]
    path = tmp_path_factory.getbasetemp() / f"damaged.{language}"
    path.write_text(text, encoding="utf-8")
    try:
        assert load(path).type == "gear"
    except InputError as error:
        assert all(path.name in finding.message for finding in error.findings)


def test_a_name_in_an_unknown_code_page_is_refused_even_after_a_hash(tmp_path):
    path = tmp_path / "gear.toml"
    path.write_bytes('type = "gear"\nteeth = 20\nname = "Gear #1 Шестерня"\n'.encode("cp1251"))
    with pytest.raises(InputError, match="line 3"):
        load(path)
