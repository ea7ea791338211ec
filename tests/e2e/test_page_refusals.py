"""What the page's server refuses, and its limits."""
import re
import shutil
import socket
import ssl
from urllib.parse import urlsplit

import pytest

from rig import PIT, ROOT, wait_until
from rig.browser import api, ask, serving_pit
from rig.network import LAN_ADDRESS, own_network

OLD_OUTING = ROOT / "tests/outings/format-1"
ENGINEERS_ROUTES = ("command", "settings", "speak", "car", "dbc", "remove-dbc", "limits", "line", "fetch",
                    "replace-token")


@pytest.fixture
def served(paddock, tmp_path):
    paddock.car("--name", "Secret", "--camera-fps", 5)
    shutil.copytree(OLD_OUTING, tmp_path / "pit/Old/000001")
    pit, watch, engineer = serving_pit(paddock, "--record", tmp_path / "pit")
    pit.wait_for_pictures(1)
    return pit, watch, engineer


def root_of(url):
    return url.rsplit("/", 2)[0] + "/"


def test_without_a_token_there_is_nothing_and_a_watcher_changes_nothing(served):
    pit, watch, engineer = served
    token = watch.split("/")[3]
    for start in "", token[:-1] + "/", token + "0/", token.upper() + "/", "0" * 32 + "/", "/":
        for route in "", "main.js", "api/state", "api/still?viewer=a", "api/outings":
            response = ask(root_of(watch), start + route)
            assert response.status == 403 and b"Secret" not in response.content
    assert ask(watch, "api/still?viewer=a").content.startswith(b"\xff\xd8")
    for route in ENGINEERS_ROUTES:
        assert ask(watch, "api/" + route, {"do": "stop", "fps": 1, "role": "watch"}).status == 403
    for route in "cars", "layout", "setting-fields":
        assert ask(watch, "api/" + route).status == 403
    assert ask(engineer, "api/command?do=stop").status == 405
    assert api(watch, "state")["controls"] is None and api(watch, "addresses")["engineer"] is None
    assert api(engineer, "state")["running"] and api(engineer, "state")["controls"]["settings"]["fps"] == "30"
    assert not re.search("[0-9a-f]{32}", pit.log)


def test_other_sites_and_other_names_are_refused_and_the_policy_is_strict(served):
    _, watch, engineer = served
    port = urlsplit(watch).port
    for host in f"evil.example:{port}", "127.0.0.1.evil.example", "localhost.evil.example", "127.0.0.1:1@evil", "":
        assert ask(watch, "api/state", Host=host).status == 403
    for host in f"localhost:{port}", f"[::1]:{port}", f"{socket.gethostname()}.local:{port}":
        assert ask(watch, "api/state", Host=host).status == 200
    for origin in "https://evil.example", "null", f"http://127.0.0.1:{port}", f"https://127.0.0.1:{port + 1}":
        assert ask(engineer, "api/command", {"do": "stop"}, Origin=origin).status == 403
    assert api(watch, "state")["running"]
    assert ask(engineer, "api/command", {"do": "stop"}, Origin=f"https://127.0.0.1:{port}").status == 200
    policy = ask(watch).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "*" not in policy


@pytest.mark.root
def test_the_engineers_token_is_not_taken_in_the_clear_from_the_network(paddock):
    with own_network():
        _, _, engineer = serving_pit(paddock, host=LAN_ADDRESS)
        assert ask(engineer.replace("https:", "http:")).status == 403 and ask(engineer).status == 200


def test_no_path_leaves_its_folder(served, paddock, tmp_path):
    _, watch, engineer = served
    shutil.copytree(OLD_OUTING, tmp_path / "elsewhere")
    (tmp_path / "pit/Old/000002").symlink_to(tmp_path / "elsewhere")
    for path in "../key", "%2e%2e/key", "..%2f..%2fkey", "/etc/passwd", "api/../../key", "worklet.d.ts":
        assert ask(watch, path).status == 404
    for name in "../elsewhere", str(tmp_path / "elsewhere"), "Old/000001", "":
        assert ask(watch, f"api/outing?id={name}").status == 404
        assert ask(watch, "api/export", {"outing": name, "format": ".mp4"}).status == 404
        assert ask(watch, f"api/download?id={name}").status == 404
    outings = api(watch, "outings")["outings"]
    assert len(outings) == 2
    assert ask(watch, "api/export", {"outing": outings[0]["id"], "format": "/../x.mp4"}).status == 400

    dbc = (ROOT / "pit/data/demo/demo.dbc").read_bytes()
    assert api(engineer, "dbc?name=../../../team.dbc", dbc)["files"] == ["team.dbc"]
    refused = ask(engineer, "api/dbc?name=team.dbc", b"no such thing")
    assert refused.status == 400 and b"team.dbc" in refused.content and str(tmp_path).encode() not in refused.content
    assert [(path.parent.name, path.read_bytes()) for path in tmp_path.rglob("*.dbc")] == [("dbc", dbc)]


def test_each_limit_refuses_and_leaves_the_engineer_in(served):
    pit, watch, engineer = served
    outing = next(entry["id"] for entry in api(watch, "outings")["outings"] if "Secret" not in entry["title"])
    assert [ask(watch, f"api/play?viewer={n}", {"outing": outing}).status for n in range(4)] == [200] * 3 + [503]
    assert [ask(watch, f"api/state?viewer={n}").status for n in range(33)] == [200] * 32 + [503]
    assert ask(engineer, "api/play?viewer=0", {"outing": outing}).status == 200
    # Each is refused from its head alone, before any of its body has been sent.
    assert ask(engineer, "api/dbc?name=a.dbc", b"", Content_Length=str(9 << 20)).status == 413
    assert ask(watch, "api/call?viewer=0", b"", Content_Length=str(1 << 20)).status == 413
    assert ask(watch, "api/call?viewer=0", b"", Transfer_Encoding="chunked").status == 411
    for offer in b"", b"v=0\r\nm=video", b"\xff" * 5000, b"v=0\r\nm=video 9 X 1\r\nm=audio 9 X 2\r\n":
        assert ask(watch, "api/call?viewer=0", offer).status == 400
    for body in b"[]", b"{", {"fps": "many"}, {"running": False}, {"no such": 1}:
        assert ask(engineer, "api/settings", body).status == 400
    wait_until(lambda: ask(root_of(watch)).status == 429)
    assert ask(watch, "api/state").status == 200

    place = urlsplit(watch)
    silent = [socket.create_connection((place.hostname, place.port)) for _ in range(200)]
    for connection, junk in zip(silent, [b"\0\x05junk!", b"\x16junk", b"GET /", b"\0"] * 10):
        connection.sendall(junk)
    assert api(engineer, "state")["title"] == "Secret"
    pit.wait_for_pictures(2)
    pit.stop()


def test_one_person_speaks_at_a_time_and_a_lost_page_lets_go(served):
    _, watch, engineer = served
    silence = bytes(1920)

    def speak(who):
        return ask(engineer, f"api/speak?viewer={who}&press=1&name={who}", silence)

    refused = wait_until(lambda: speak("Ada").status == 200 and (second := speak("Bo")).status == 409 and second)
    assert refused.content == b"Ada is speaking"
    wait_until(lambda: api(watch, "state")["talker"] is None)
    wait_until(lambda: speak("Bo").status == 200 and api(watch, "state")["talker"] == "Bo")


def test_tokens_and_certificate_survive_a_restart_until_they_are_replaced(served, paddock, tmp_path):
    pit, watch, engineer = served
    place = urlsplit(watch)
    certificate = ssl.get_server_certificate((place.hostname, place.port))
    pit.stop()
    pit, *addresses = serving_pit(paddock, port=place.port)
    assert addresses == [watch, engineer] and ssl.get_server_certificate((place.hostname, place.port)) == certificate
    assert all(path.stat().st_mode & 0o077 == 0 for path in (tmp_path / "home/.config/pitlink/web").iterdir())

    api(watch, "state?viewer=old")
    new_watch = api(engineer, "replace-token", {"role": "watch"})["watch"]["url"]
    assert ask(watch).status == 403 and api(new_watch, "state")["viewers"] == 0
    printed = paddock.run(PIT, "web", "--web", place.netloc, "--replace", "engineer").stdout.split()
    wait_until(lambda: ask(engineer).status == 403)
    assert new_watch in printed and ask(printed[-1]).status == 200


def test_a_port_that_is_taken_is_an_error_that_says_so(served, paddock):
    taken = urlsplit(served[1]).netloc
    assert "address already in use" in paddock.run(PIT, "--headless", "--web", taken, status=1).stderr
