"""The real programs against a second implementation of docs/protocol.md."""
import json
import re
import socket
import struct
import subprocess

import pytest

from rig import ROOT, fst, wait_until
from rig.media import ffmpeg


def worked_bytes():
    blocks = re.findall(r"```hex (\S+)\n(.*?)```", (ROOT / "docs/protocol.md").read_text(), re.S)
    return {name: bytes.fromhex(re.sub("#.*", "", text)) for name, text in blocks}


def dial(paddock, greeting=None):
    return fst.Peer(socket.create_connection((paddock.host, paddock.port)), greeting)


def test_the_worked_bytes_start_a_real_car(paddock, tmp_path):
    worked = worked_bytes()
    paddock.car("--insecure", "--name", "FST", "--number", 5)
    car = dial(paddock)
    car.connection.sendall(worked["greeting"] + worked["retransmit"])
    greeting = car.expect_json(fst.GREETING)
    assert (greeting["protocol"], greeting["name"], greeting["number"]) == (2, "FST", 5)
    assert fst.packet(0, fst.GIVEN_UP, car.expect(fst.GIVEN_UP)) == worked["given-up"]
    car.connection.sendall(worked["settings"])
    car.number = 1
    frames = [car.expect(fst.VIDEO) for _ in range(10)]
    heads = [struct.unpack_from(">BBBIQIIHHHH", frame) for frame in frames]
    assert heads[0][:3] == (32, 1, 1) and heads[0][7:9] == (640, 360)
    assert [head[3] for head in heads] == list(range(heads[0][3], heads[0][3] + 10))
    (tmp_path / "video.m4v").write_bytes(b"".join(frame[frame[0]:] for frame in frames))
    assert len(ffmpeg("-i", tmp_path / "video.m4v", "-vsync", "0", "-f", "rawvideo", "-")) == 10 * 640 * 360 * 3 // 2
    assert worked["acknowledgement"] == fst.packet(1, fst.ACKNOWLEDGE, struct.pack(
        ">HQIQIIHB", 300, 5_000_000, 250, 71_000_000, 4000, 0, 0, 0))


def test_openssl_connects_with_the_key_as_the_manual_derives_it(paddock):
    paddock.car()
    digits = paddock.key.read_text().strip().replace("-", "")[:26]
    key = int("".join(f"{'0123456789ABCDEFGHJKMNPQRSTVWXYZ'.index(digit):05b}" for digit in digits)[:128], 2)
    command = ["openssl", "s_client", "-quiet", "-tls1_3", "-connect", paddock.address, "-psk", f"{key:032x}",
               "-psk_identity", "pitlink"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as client:
        client.stdin.write(worked_bytes()["greeting"])
        client.stdin.flush()
        head = client.stdout.read(5)
        assert json.loads(client.stdout.read(head[2]))["name"] == "Test"
        client.terminate()


def test_wrong_settings_are_refused_with_a_reason_and_change_nothing(paddock):
    paddock.car("--insecure")
    car = dial(paddock, {"colour": "unknown fields are ignored"})
    car.send(12345, b"and so are unknown IDs")
    car.send(fst.SETTINGS, {"running": True, "fps": 12, "hologram": True})
    wait_until(lambda: car.expect_json(fst.APPLIED)["settings"]["fps"] == 12)
    car.send(fst.SETTINGS, {"running": False, "fps": 1000})
    applied = wait_until(lambda: (answer := car.expect_json(fst.APPLIED))["refused"] and answer)
    assert applied["refused"] == "fps must be from 0.2 to 60" and applied["settings"]["fps"] == 12
    assert car.expect(fst.VIDEO)


def test_a_bad_checksum_drops_the_connection(paddock):
    paddock.car("--insecure")
    car = dial(paddock, {})
    car.expect(fst.GREETING)
    car.connection.sendall(fst.packet(0, fst.SETTINGS, b"{}").replace(b"{}", b"[]"))
    with pytest.raises(ConnectionError):
        car.expect(fst.VIDEO)


@pytest.mark.parametrize("protocol", [1, 3])
def test_another_protocol_version_is_refused(paddock, protocol):
    paddock.car("--insecure")
    assert dial(paddock, {"protocol": protocol}).expect_json(fst.GREETING)["refused"] == "protocol"


@pytest.mark.parametrize("protocol, advice", [(1, "update the car"), (3, "update this pit")])
def test_the_pit_says_which_end_to_update(paddock, protocol, advice):
    with socket.create_server((paddock.host, paddock.port)) as listener:
        pit = paddock.pit("--insecure")
        listener.settimeout(30)
        car = fst.Peer(listener.accept()[0])
        car.send(fst.GREETING, {"protocol": protocol, "session": "1", "name": "Other", "refused": "protocol"})
        assert advice in pit.wait_for_link("incompatible")["link"]["detail"]


def test_the_car_serves_only_files_of_outings(paddock, tmp_path):
    paddock.car("--insecure", "--record", tmp_path / "car")
    car = dial(paddock, {})
    outing = wait_until(lambda: (notice := car.expect_json(fst.OUTING))["number"] and notice)
    car.send(fst.COPY_REQUEST, {"ask": "read", "tag": 1, "outing": 1, "id": outing["id"],
                                "name": "../../key", "size": 9})
    assert "is not a file of an outing" in json.loads(car.expect(fst.COPY_REPLY)[5:])["error"]
