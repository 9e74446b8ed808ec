"""The routes give what the commands give, and refuse what they refuse."""

import http.client
import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

import gearcad
from gearcad.designs.starters import starter
from gearcad.service import tasks
from tests.service.serving import PLANETARY, TIMEOUT, codes, gear, refused

pytestmark = pytest.mark.xdist_group("service")

CROWDED = PLANETARY | {"planet_count": 17}


def test_validate_gives_the_commands_json(server):
    record = server.http.post("/v1/validate", json=PLANETARY).json()
    assert (record["ok"], record["ratio_exact"]) == (True, "102/29")  # 1 + 73/29
    assert record == json.loads(json.dumps(gearcad.validate(gearcad.parse(PLANETARY)).to_dict()))


def test_a_failed_rule_gives_200_from_validate_and_422_from_a_build(server):
    response = server.http.post("/v1/validate", json=CROWDED)
    assert (response.status_code, response.json()["ok"], codes(response.json())) == (200, False, ["adjacency"])
    assert refused(server.post(CROWDED)) == (422, "adjacency")


def test_analyze(server):
    record = server.http.post("/v1/analyze", json=PLANETARY | {"input_speed": 1020}).json()
    assert record["speeds"]["carrier"] == pytest.approx(290)


def test_what_a_search_finds_can_be_built(server):
    found = server.http.post("/v1/search", json={"ratio": "9/2", "within": 0, "type": "planetary", "limit": 1}).json()
    job = server.ended(server.submit(found["candidates"][0]["design"]))
    assert (job["status"], job["report"]["ratio"]) == ("done", 4.5)


@pytest.mark.parametrize(
    ("content", "media_type"),
    [
        (b'{"TYPE": "Pair", "module": "1mm", "teeth.pinion": 20, "teeth": {"wheel": 50}}', "text/plain"),
        ('{"type": "pair", "module": 1, "teeth": {"pinion": 20, "wheel": 50}}'.encode("utf-8-sig"), "application/json"),
        ('{"type": "pair", "module": 1, "teeth": {"pinion": 20, "wheel": 50}}'.encode("utf-16"), "application/json"),
        (b'type = "pair"\nmodule = 1\nteeth = { pinion = 20, wheel = 50 }', "application/toml"),
        ('{"type": "pair", "name": "Räder", "teeth": {"pinion": 20, "wheel": 50}}'.encode("cp1252"), "text/plain"),
        ('{"type":\u00a0"pair", "teeth":\u00a0{"pinion": 20, "wheel": 50}}'.encode(), "application/json"),
        ('type = "pair"\r\nteeth = { pinion = 20, wheel = 50 }'.encode("utf-16"), "text/x-toml"),
        (b"type: pair\nmodule: 1\nteeth: {pinion: 20, wheel: 50}", "application/yaml; charset=utf-8"),
    ],
)
def test_a_body_is_read_as_leniently_as_a_file(server, content, media_type):
    assert (
        server.http.post("/v1/validate", content=content, headers={"Content-Type": media_type}).json()["ratio"] == -2.5
    )


@pytest.mark.parametrize("route", ["validate", "analyze", "search", "builds"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"{", "not valid JSON"),
        (b"[1]", "must be a table"),
        (b"\x1f\x8b\x08\x00\xfa", "not a text"),
        (b'type = "gear"', "application/toml"),
        (b'{"module": 1, "module": 2}', "module is given twice"),
        (b'{"type": "gear", "teeth": 20, "ratio": 5, "module": NaN}', "module"),
        (b'{"type": "gear", "teeth": 20, "ratio": 5, "module": 1e999}', "module"),
        (b'{"type": "gear", "teeth": 20, "ratio": 5, "modul": 1}', "Did you mean"),
        (b'{"type": "\\ud800"}', "type"),
        pytest.param(b'{"a":' * 20 + b"1" + b"}" * 20, "nested more than", id="deep"),
        pytest.param(b"[" * 100_000, "nested more than", id="bottomless"),
        pytest.param(b'{"module": ' + b"9" * 10_000 + b"}", "too many digits", id="long"),
    ],
)
def test_a_bad_body_is_refused_with_its_cause(server, route, content, cause):
    response = server.http.post(f"/v1/{route}", content=content)
    assert set(refused(response)) == {422, "input"}
    assert cause in response.text


def test_every_other_error_has_the_same_shape(server):
    unknown = "/v1/builds/" + "0" * 32
    for path in ("/v1/nothing", "/v1/builds/x", unknown, f"{unknown}/archive", f"{unknown}/files/report.json"):
        assert refused(server.http.get(path)) == (404, "not-found")
    assert refused(server.http.delete(unknown)) == (404, "not-found")
    assert refused(response := server.http.put(unknown)) == (405, "method")
    assert response.headers["allow"] == "DELETE, GET"
    for wait in ("soon", "61", "nan"):
        assert refused(server.http.get(unknown, params={"wait": wait})) == (422, "input")
    assert "Did you mean 'stl'" in server.post(PLANETARY, "stll").text
    assert refused(server.http.post("/v1/builds?format=stl", json=PLANETARY)) == (422, "input")
    assert refused(server.http.post("/v1/analyze", json=gear("analyze-raise"))) == (500, "internal")


def test_nothing_is_served_that_loads_from_elsewhere(server):
    assert [server.http.get(path).status_code for path in ("/docs", "/redoc", "/healthz")] == [404, 404, 200]


@pytest.fixture(scope="module")
def built(server):
    response = server.http.post("/v1/builds?formats=step,stl,glb", json=PLANETARY | {"name": 'Réducteur "1"/2'})
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    assert response.headers["location"] == f"/v1/builds/{response.json()['id']}"
    return response.headers["location"], server.ended(response.json()["id"])["report"]


def test_a_build_serves_its_files_and_their_archive(server, built, tmp_path):
    import trimesh

    path, report = built
    files = {name: server.http.get(f"{path}/files/{name}").content for name in report["files"]}
    assert {name.rpartition(".")[2] for name in files} == {"step", "stl", "glb", "svg", "json"}
    assert json.loads(files["report.json"]) == report
    assert files["assembly.step"].startswith(b"ISO-10303-21;")
    sun = trimesh.load(io.BytesIO(files["parts/sun.stl"]), "stl")
    assert sun.is_watertight
    assert max(abs(complex(x, y)) for x, y, _ in sun.vertices) == pytest.approx(29 / 2 + 1, abs=0.01)
    response = server.http.get(f"{path}/archive")
    with zipfile.ZipFile(io.BytesIO(response.content)) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == files
    names = "filename=\"R_ducteur _1__2.zip\"; filename*=utf-8''R%C3%A9ducteur%20_1__2.zip"
    assert response.headers["content-disposition"] == f"attachment; {names}"


def test_a_file_comes_whole_and_is_never_run_as_a_page(server, built):
    response = server.http.get(f"{built[0]}/files/preview.svg", headers={"Range": "bytes=99999999-"})
    assert (response.status_code, response.headers["content-type"]) == (200, "image/svg+xml")
    assert response.headers["content-security-policy"] == "sandbox"


def test_no_path_leaves_a_jobs_folder(server, built):
    (server.folder / "outside.txt").write_text("outside")
    paths = ["../../../jobs.sqlite", "../../../../outside.txt", "parts/../report.json", "parts", "", "report.json%00"]
    paths += [path.replace("/", slash) for path in paths[:2] for slash in ("%2f", "%252f", "%5c")]
    paths += ["%2e%2e/%2e%2e/%2e%2e/jobs.sqlite", str(server.folder / "outside.txt"), "a%0ab", "%ff"]
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=TIMEOUT)  # It keeps the dots.
    for target in [*(f"{built[0]}/files/{path}" for path in paths), "/v1/builds/../files/jobs.sqlite"]:
        connection.request("GET", target)
        response = connection.getresponse()
        assert (response.status, codes(json.load(response))) == (404, ["not-found"]), target
    connection.close()


def test_a_link_out_of_the_folder_is_not_followed(server):
    before = server.folders()
    job_id = server.ended(server.submit(gear("linked")))["id"]
    (folder,) = server.folders() - before
    (folder / "export/preview.svg").unlink()
    (folder / "export/preview.svg").symlink_to(server.log)
    assert refused(server.http.get(f"/v1/builds/{job_id}/files/preview.svg")) == (404, "not-found")
    assert refused(server.http.get(f"/v1/builds/{job_id}/archive")) == (404, "not-found")


def test_one_kind_of_work_never_waits_for_another(server):
    jobs = [server.submit(gear(f"build-hold-separate-{letter}")) for letter in "ab"]
    with ThreadPoolExecutor() as threads:
        held = threads.submit(server.http.post, "/v1/analyze", json=gear("analyze-hold-separate"))
        workers = {
            server.worker_on(name)
            for name in ("analyze-hold-separate", "build-hold-separate-a", "build-hold-separate-b")
        }
        assert server.http.post("/v1/validate", json=PLANETARY).json()["ok"]
        assert server.http.post("/v1/search", json={"ratio": 4, "type": "planetary", "limit": 1}).json()["ok"]
        assert int(server.http.get("/worker").text) not in {server.process.pid, *workers}
        assert not held.done()
        server.release("analyze-hold-separate")
        assert held.result().json()["ok"]
    assert [server.http.delete(f"/v1/builds/{job}").json()["status"] for job in jobs] == ["cancelled"] * 2


@pytest.mark.parametrize("kind", ["gear", "wolfrom", "k-h-v", "compound-cycloid", "rv", "stages", "train"])
def test_a_design_is_the_same_after_a_round_trip_through_the_database(kind):
    design = gearcad.parse(starter(kind))
    assert gearcad.parse(json.loads(json.dumps(tasks.prepare_build(design, ["stl"]).design))) == design
