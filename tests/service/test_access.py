"""Access control. Foreign host names appear only in headers that are sent to the test's own server."""

import json
import socket
import sys

import httpx
import pytest

from gearcad.cli import main
from gearcad.findings import InputError
from gearcad.service.settings import Settings
from tests.service.serving import PLANETARY, TIMEOUT, Server, codes, refused

pytestmark = pytest.mark.xdist_group("service")

TOKEN = "s3cret+/&=token"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
PAGE_SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"


@pytest.mark.parametrize(
    "host", ["other.test", "localhost.other.test", "127.0.0.1.other.test:80", "localhost@other.test", "192.0.2.1", ""]
)
def test_a_foreign_host_is_refused(server, host):
    for path in ("/", "/asset.js", "/healthz", "/openapi.json", "/v1/builds/x"):
        assert refused(server.http.get(path, headers={"Host": host})) == (403, "host")


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:9", "127.0.0.1", "[::1]:8000", "gears.test"])
def test_loopback_and_allowed_hosts_are_answered_with_their_own_origin(server, host):
    headers = {"Host": host, "Origin": f"https://{host}"}
    assert server.http.post("/v1/validate", json=PLANETARY, headers=headers).json()["ok"]


@pytest.mark.parametrize("origin", ["http://other.test", "null", "http://127.0.0.1:1", "{}.other.test", "{}0"])
def test_a_foreign_origin_is_refused(server, origin):
    headers = {"Origin": origin.format(server.url)}
    assert refused(server.http.post("/v1/builds", json=PLANETARY, headers=headers)) == (403, "origin")
    assert refused(server.http.get("/", headers=headers)) == (403, "origin")
    assert (server.greeting(**headers), server.greeting(Origin=server.url)) == (403, "hello")


def test_a_websocket_to_a_foreign_host_is_refused(server):
    upgrade = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: " + "A" * 22
    for host, status in (("other.test", b"403"), ("localhost", b"101")):
        with socket.create_connection(("127.0.0.1", server.http.base_url.port), TIMEOUT) as connection:
            connection.sendall(f"GET /socket HTTP/1.1\r\nHost: {host}\r\n{upgrade}==\r\n\r\n".encode())
            assert connection.recv(12) == b"HTTP/1.1 " + status


@pytest.fixture(scope="module")
def protected(tmp_path_factory):
    """Yield a server with a token and the real page. It trusts a proxy, so that a test can claim its own address."""
    options = ("--workers", "1", "--proxy", "127.0.0.1")
    with Server(tmp_path_factory.mktemp("protected"), *options, GEARCAD_TOKEN=TOKEN, PAGE="real") as running:
        yield running
    assert "s3cret" not in running.log.read_text()


@pytest.fixture
def browser(protected):
    with httpx.Client(base_url=protected.url, timeout=TIMEOUT, trust_env=False) as client:
        yield client


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer wrong", f"Bearer {TOKEN}x", f"Basic {TOKEN}"])
def test_without_the_token_only_health_answers(protected, header):
    headers = {"Authorization": header}
    for path in ("/v1/builds/x", "/openapi.json", "/_nicegui/4/static/nicegui.js", "/healthz/"):
        assert refused(response := protected.http.get(path, headers=headers)) == (401, "token")
        assert response.headers["www-authenticate"] == "Bearer"
    assert protected.greeting(PAGE_SOCKET, **headers) == 403
    assert protected.http.get("/healthz").json()["ok"]


def test_a_bearer_token_gives_access(protected):
    assert protected.http.post("/v1/validate", json=PLANETARY, headers=BEARER).json()["ok"]
    assert protected.http.get("/openapi.json", headers=BEARER).json()["security"] == [{"token": []}]
    assert refused(protected.http.get("/v1/nothing", headers=BEARER)) == (404, "not-found")
    assert refused(protected.http.get("/v1/validate", headers=BEARER)) == (405, "method")
    assert refused(protected.http.get("/v1/builds/x", params={"token": TOKEN})) == (401, "token")
    assert refused(protected.http.get("/", headers=BEARER | {"Host": "other.test"})) == (403, "host")


def test_a_browser_signs_in_once_by_the_form(protected, browser):
    for response in (browser.get("/"), browser.post("/", data={"token": "wrong"})):
        assert (response.status_code, browser.cookies) == (401, {})
        assert 'name="token"' in response.text
        assert "nicegui" not in response.text
    response = browser.post("/?design=abc", data={"token": TOKEN})
    assert (response.status_code, str(response.next_request.url)) == (303, f"{protected.url}/?design=abc")
    cookie, *attributes = response.headers["set-cookie"].split("; ")
    assert set(attributes) == {"HttpOnly", "Path=/", "SameSite=lax"}
    assert "s3cret" not in cookie
    assert "nicegui" in browser.get("/").text
    assert browser.post("/v1/validate", json=PLANETARY).json()["ok"]
    assert protected.greeting(PAGE_SOCKET, Cookie=cookie).startswith('0{"sid"')
    assert protected.greeting(PAGE_SOCKET, Cookie=cookie + "0") == 403
    assert protected.greeting(PAGE_SOCKET, Cookie=cookie, Origin="http://other.test") == 403


def test_a_link_signs_in_and_loses_its_token(protected, browser):
    response = browser.get("/", params={"token": TOKEN, "design": "abc"}, headers={"X-Forwarded-Proto": "https"})
    assert str(response.next_request.url) == f"{protected.url}/?design=abc"
    assert "Secure" in response.headers["set-cookie"]


def test_wrong_tokens_are_rate_limited_for_that_address_alone(protected):
    def guess(token):
        headers = {"Authorization": f"Bearer {token}", "X-Forwarded-For": "127.0.0.9"}
        return protected.http.get("/v1/builds/x", headers=headers).status_code

    statuses = [guess(number) for number in range(100)]
    assert (statuses[:30], 429 in statuses) == ([401] * 30, True)
    assert protected.http.get("/v1/builds/x", headers=BEARER).status_code == 404


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "gears.test", "localhost.test"])
def test_any_other_address_needs_a_token(host):
    with pytest.raises(InputError, match="needs a token"):
        Settings(host=host)
    assert TOKEN not in repr(Settings(host=host, token=TOKEN))


@pytest.fixture
def startup_error(capsys, monkeypatch, tmp_path):
    """Return a function that runs the command, checks that it refuses to start, and returns its message."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GEARCAD_TOKEN", raising=False)

    def run(*options):
        assert main(["serve", "--json", *options]) == 2
        record = json.loads(capsys.readouterr().out)
        assert codes(record) in (["input"], ["output"])
        assert not any(tmp_path.iterdir())
        return record["findings"][0]["message"]

    return run


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--host", "0.0.0.0"), "needs a token"),
        (("--token", ""), "The token must be"),
        (("--allow-host", "https://gears.test/"), "--allow-host"),
        (("--proxy", "*"), "--proxy"),
        (("--time-limit", "nan"), "--time-limit"),
        (("--workers", "0"), "--workers"),
    ],
)
def test_the_command_refuses_bad_options_before_it_listens(startup_error, monkeypatch, options, cause):
    monkeypatch.setattr("gearcad.service.server.serve", lambda *_: pytest.fail("It would have listened."))
    assert cause in startup_error(*options)


def test_a_port_or_a_folder_that_is_in_use_is_named(startup_error, server):
    assert "already in use" in startup_error("--port", str(server.http.base_url.port))
    assert "in use by another server" in startup_error("--port", "0", "--data", str(server.data))
    assert "can't hold the data" in startup_error("--port", "0", "--data", str(server.log))


def test_without_the_extra_the_command_says_what_to_install(startup_error, monkeypatch):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    assert "pip install 'gearcad[service]'" in startup_error()
