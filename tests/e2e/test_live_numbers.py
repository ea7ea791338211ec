"""Live numbers that are right, or say that they are not."""
import json
import os
import stat
import threading
import time

import pytest

from rig.browser import serving_pit
from rig.servers import Influx

DBC = 'BO_ 1 Pack: 2 B\n SG_ Amps : 0|16@1+ (1,0) [0|0] "A" B\n'


def write_layout(folder, *math):
    (folder / "a.dbc").write_text(DBC)
    (folder / "new.json").write_text(json.dumps({
        "format": 1, "dbc": [{"file": "a.dbc"}], "math": ["Charge=integral(Pack.Amps)", *math],
        "tiles": [{"channel": "Charge"}]}))
    os.replace(folder / "new.json", folder / "layout.json")


def test_an_integral_survives_an_edit_and_a_restart(paddock, tmp_path):
    (tmp_path / "a.log").write_text("".join(f"({tick / 50:.6f}) can0 001#0A00\n" for tick in range(6000)))
    write_layout(tmp_path)
    paddock.car("--can", tmp_path / "a.log", "--camera", "none")
    database = Influx(paddock)
    options = "--record", tmp_path / "pit", "--layout", tmp_path / "layout.json", "--influx", database.url

    def charge(line):
        return line["sensors"]["values"].get("Charge", 0)

    def assert_is_whole(pit, least):
        pit.wait_for(lambda line: charge(line) > least)
        lines = [line for line in pit.stats if charge(line)]
        assert [charge(line) for line in lines] == sorted(map(charge, lines))
        assert not any(line["sensors"]["shortfalls"] for line in lines)
        return charge(lines[0]), charge(lines[-1])

    pit, _, _ = serving_pit(paddock, *options)
    assert_is_whole(pit, 25)
    write_layout(tmp_path, "Twice=2*Pack.Amps")
    _, reached = assert_is_whole(pit, 60)
    pit.stop()
    assert assert_is_whole(paddock.pit(*options), reached)[0] >= reached
    fed = [row for _, row in database.rows() if row.get("Charge") is not None]
    assert fed[-1]["Charge"] > 50
    assert [row["Charge"] for row in fed] == pytest.approx([(row["time"] - fed[0]["time"]) / 1e8 for row in fed],
                                                           abs=0.1)


def test_a_pause_of_the_camera_counts_as_not_recorded(paddock, tmp_path):
    os.mkfifo(tmp_path / "camera")
    paused = threading.Event()

    def film():
        with open(tmp_path / "camera", "wb", 0) as pipe, pytest.raises(BrokenPipeError):
            pipe.write(b"YUV4MPEG2 W160 H96 F10:1 Ip A1:1 C420\n")
            while True:
                time.sleep(0.1)
                if not paused.is_set():
                    pipe.write(b"FRAME\n" + bytes(23040))

    threading.Thread(target=film, daemon=True).start()
    paddock.car("--camera", tmp_path / "camera", "--record", tmp_path / "car")
    pit = paddock.pit("--record", tmp_path / "pit")
    pit.wait_for_pictures(15)
    paused.set()
    time.sleep(4)
    paused.clear()
    assert pit.wait_for(lambda line: line["copy"]["unrecorded_s"] > 3.5)["copy"]["unrecorded_s"] < 5.5


def test_the_stats_with_their_tokens_are_for_their_owner_alone(paddock, tmp_path):
    pit, _, _ = serving_pit(paddock)
    with_tokens = [path for path in tmp_path.rglob("*") if path.is_file()
                   and pit.stats[0]["web"]["engineer_url"].split("/")[3].encode() in path.read_bytes()]
    assert with_tokens and {stat.S_IMODE(path.stat().st_mode) for path in with_tokens} == {0o600}
