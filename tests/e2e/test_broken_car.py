"""The real pit against a car that has the key and misbehaves."""
import contextlib
import hashlib
import json
import random
import socket
import struct

from rig import ROOT, fst
from rig.desktop import Desktop
from rig.media import ffmpeg, frame_numbers, segments
from rig.sensors import DEMO_LAYOUT, logged

EXAMPLES = ROOT / "tests/fuzz/inputs/messages"
EXTREMES = [0, -1, 1, 2 ** 31 - 1, -2 ** 31, 2 * 10 ** 9, -2 * 10 ** 9, 9 * 10 ** 15, -9 * 10 ** 15,
            1e308, 1e-308, None, [], {}, "", "<h1>\x1b[2J%1%n{}", "x" * 5000]


class FakeCar:
    def __init__(self, paddock, tmp_path, name, *arguments, **options):
        with socket.create_server((paddock.host, paddock.port)) as server:
            self.pit = paddock.pit("--insecure", "--record", tmp_path / "deep/pit", *arguments, **options)
            self.peer = fst.Peer(server.accept()[0], {"name": name})
        self.peer.expect(fst.SETTINGS)
        self.peer.send(fst.OUTING, {"id": "0a", "number": 1, "origin_us": fst.microseconds(), "manifest": ""})

    def answer(self, ask, answer, data=None):
        request = self.peer.expect_json(fst.COPY_REQUEST)
        assert request["ask"] == ask
        if data:
            self.peer.send(fst.COPY_REPLY, struct.pack(">BIQ", 0, request["tag"], 0) + data)
        self.peer.send(fst.COPY_REPLY, struct.pack(">BI", 1, request["tag"]) + json.dumps(answer).encode())
        return request

    def show(self, frame, sequence, key=True, size=(64, 48)):
        self.peer.send(fst.VIDEO, picture_header(sequence, key, size) + frame)
        self.peer.pump()

    def wait_for(self, condition):
        return self.pit.wait_for(condition, between=self.peer.pump)


def picture_header(sequence, key, size, ahead_s=0):
    captured = fst.microseconds() + ahead_s * 10 ** 6
    return struct.pack(">BBBIQIIHHHHB", 32, 1, key, sequence, captured, 0, 0, *size, *size, 1)


def coded_frames(count, size="64x48"):
    stream = ffmpeg("-f", "lavfi", "-i", f"testsrc=size={size}", "-frames:v", count, "-c:v", "mpeg4", "-f", "m4v", "-")
    head, *frames = stream.split(b"\0\0\1\xb6")
    return [(head if index == 0 else b"") + b"\0\0\1\xb6" + frame for index, frame in enumerate(frames)]


def spoiled_json(value, dice):
    if dice.random() < 0.1:
        return dice.choice(EXTREMES)
    if isinstance(value, dict):
        return {key: spoiled_json(each, dice) for key, each in value.items()}
    return [spoiled_json(each, dice) for each in value * dice.choice([1, 1, 8])] if isinstance(value, list) else value


def spoiled_bytes(data, dice):
    data = bytearray(data)
    for _ in range(dice.randrange(4)):
        at = dice.randrange(min(len(data), dice.choice([32, 1000])))
        data[at] = dice.choice([0, 1, 0x7F, 0xFF, dice.randrange(256)])
    return bytes(data)


def test_nonsense_under_every_id_leaves_the_window_running_in_bounded_memory(paddock, tmp_path):
    dice, key_frame = random.Random(3), coded_frames(1)[0]
    told, readings = json.loads((EXAMPLES / "from-the-car").read_text()), (EXAMPLES / "readings").read_bytes()
    with contextlib.closing(Desktop(paddock.env)):
        car = FakeCar(paddock, tmp_path, "<img src=x>\x1b[2J", "--start", "--layout", DEMO_LAYOUT,
                      "--speaker", tmp_path / "out.wav", window=True)
        car.peer.send(fst.STATUS, told)
        car.wait_for(lambda line: line["car"])
        before = car.pit.footprint()
        for turn in range(600):
            for packet_id in fst.APPLIED, fst.STATUS, fst.CAMERA_CONTROLS, fst.WARNINGS, fst.OUTING:
                car.peer.send(packet_id, spoiled_json(told, dice))
            for packet_id in fst.IMAGE, fst.VIDEO, fst.INSET:
                car.peer.send(packet_id, spoiled_bytes(picture_header(turn, True, (64, 48)) + key_frame, dice))
            car.peer.send(fst.SENSOR_LOG, spoiled_bytes(struct.pack(">QI", turn, 0) + readings, dice))
            car.peer.send(fst.SENSORS_NOW, spoiled_bytes(readings, dice))
            car.peer.send(fst.COPY_REPLY, spoiled_bytes((EXAMPLES / "copy-answer").read_bytes(), dice))
            car.peer.send(dice.choice([fst.VOICE, fst.VOICE - 1, dice.randrange(27, 65536)]), dice.randbytes(300))
            car.peer.pump()
        car.show(key_frame, 0)
        car.peer.send(fst.STATUS, {"encoder": "the last word"})
        car.wait_for(lambda line: line["car"].get("encoder") == "the last word" and line["video"]["width"] == 64)
        assert car.pit.footprint().megabytes < before.megabytes + 300 and "\x1b" not in car.pit.log
        car.pit.stop()
    assert sum(path.stat().st_size for path in (tmp_path / "deep").rglob("*")) < 100e6


def test_the_pictures_sequence_wraps(paddock, tmp_path):
    car = FakeCar(paddock, tmp_path, "Test")
    car.peer.send(fst.STATUS, {})
    for index, frame in enumerate(coded_frames(6)):
        car.show(frame, (index - 3) % 2 ** 32, key=index == 0)
    assert car.wait_for(lambda line: line["video"]["pictures"] == 6)["video"]["undecodable"] == 0


def test_names_from_the_car_stay_inside_the_pits_folder_and_bad_data_is_fetched_again(paddock, tmp_path):
    car = FakeCar(paddock, tmp_path, "../../out")
    names = ["../../../out.mkv", str(tmp_path / "out.mkv"), "live-events.jsonl", "cam1-0001.mkv"]
    listing = {"digest": "d", "finished": True, "files": [{"name": name, "size": 4} for name in names]}
    checksum = {"digest": hashlib.sha256(b"good").hexdigest()}
    car.answer("outings", {"outings": [{"number": 1, "id": "0a", "bytes": 16}]})
    car.answer("files", listing)
    assert car.answer("read", checksum, b"evil")["name"] == "cam1-0001.mkv"
    car.answer("read", checksum, b"good")
    assert "failed its checksum" in car.pit.log
    car.pit.wait_for_log("3 files that this pit does not know")
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.mkv")] == [
        "deep/pit/_._.._out/000001/cam1-0001.mkv"]
    assert next(tmp_path.rglob("*.mkv")).read_bytes() == b"good"
    assert not (tmp_path / "out").exists()


def test_a_stamp_from_the_future_holds_up_nothing(paddock, tmp_path):
    car, key_frame = FakeCar(paddock, tmp_path, "Test"), coded_frames(1)[0]
    car.peer.send(fst.STATUS, {})
    car.wait_for(lambda line: line["recording"]["state"] == "ok")
    car.peer.send(fst.VIDEO, picture_header(0, True, (64, 48), ahead_s=3600) + key_frame)
    for chunk, at_us in enumerate([3_600_000_000, 1000]):
        car.peer.send(fst.SENSOR_LOG, struct.pack(">QIBQ", chunk, 0, 0, at_us) + b"\1\0\4can0\x80\0\0\1\0\1\x2a")
    car.show(key_frame, 1)
    car.wait_for(lambda line: line["video"]["pictures"] == 2 and line["sensors"]["frames"] == 1)
    car.pit.stop()
    outing = tmp_path / "deep/pit/Test/000001"
    assert logged(outing, "live-") == [(0.001, "can0", "100#2A")]
    assert len(frame_numbers(*segments(outing, "live-"))) == 1
