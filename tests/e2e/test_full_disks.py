"""Disks that fill up, at either end."""
import io
import shutil
import zipfile

import pytest

from rig import ROOT, wait_until
from rig.browser import api, ask, serving_pit
from rig.outings import downloaded, listed
from rig.sensors import DEMO_DBC
from rig.stick import Stick


@pytest.fixture
def stick(tmp_path):
    stick = Stick(tmp_path, 16)
    stick.plug_in()
    yield stick
    stick.pull_out()


def test_one_outing_outgrows_the_cars_disk_while_the_pit_holds_it(paddock, tmp_path, stick):
    stick.fill(10)
    paddock.car("--camera-size", "640x360", "--camera-fps", 15, "--record-quantizer", 2, "--segment-seconds", 1,
                "--record", stick.path)
    pit = paddock.pit("--record", tmp_path / "pit")

    def segments():
        return sorted(tmp_path.glob("pit/Test/*/cam1-*.mkv"))

    wait_until(lambda: sum(path.stat().st_size for path in segments()) > 12e6, 120, lambda: pit.stats[-1])
    assert [path.name for path in segments()] == [f"cam1-{number + 1:04}.mkv" for number in range(len(segments()))]
    assert not (stick.path / "000001/cam1-0001.mkv").exists() and len(list(tmp_path.glob("pit/Test/0*"))) == 1
    assert {line["car"]["recording"]["state"] for line in pit.stats[3:]} == {"ok"}


def test_a_full_pit_can_be_downloaded_from_and_emptied(paddock, stick):
    shutil.copytree(ROOT / "tests/stored/0.2.0/pit/FST 05", stick.path / "FST 05")
    (stick.path / "FST 05/000001/setup sheet.txt").write_text("ours")
    abandoned = stick.path / "pitlink-export-abc123"
    abandoned.mkdir()
    with open(stick.path / "filler", "wb", buffering=0) as filler, pytest.raises(OSError):
        while True:
            filler.write(bytes(1024))
    paddock.env["TMPDIR"] = str(stick.path)
    _, watcher, engineer = serving_pit(paddock, "--record", stick.path, "--dbc", DEMO_DBC)
    listing = api(engineer, "outings")
    assert listing["room"]["text"] == "Room: pit full" and "last copy" in listing["outings"][0]["removals"]["pit"]
    outing = listing["outings"][0]["id"]
    assert zipfile.ZipFile(io.BytesIO(downloaded(engineer, outing, ".zip"))).testzip() is None
    assert downloaded(engineer, outing).startswith(b"time_s") and not abandoned.exists()
    for lap in ("3", 2147483647, -1, 1.5):
        assert ask(engineer, "api/export", {"outing": outing, "format": ".csv", "lap": lap}).status == 400

    assert ask(watcher, "api/remove-outing", {"outing": outing, "from": "pit"}).status == 403
    api(engineer, "remove-outing", {"outing": outing, "from": "pit"})
    assert [path.name for path in (stick.path / "FST 05/000001").iterdir()] == ["setup sheet.txt"]
    assert api(engineer, "outings")["outings"] == []


def test_what_is_removed_is_not_copied_again_unasked_and_the_car_removes_only_when_asked(paddock, tmp_path):
    def start_car():
        return paddock.car("--can", "demo", "--camera", "none", "--record", tmp_path / "car")

    def row(url):
        return next((each for each in api(url, "outings")["outings"] if each["title"] == "Test, outing 1"), {})

    car = start_car()
    wait_until(lambda: list(tmp_path.glob("car/000001/can-*.log")))
    car.stop()
    car = start_car()
    pit, _, engineer = serving_pit(paddock, "--record", tmp_path / "pit")
    wait_until(lambda: row(engineer).get("copy") == "copied" and row(engineer)["here"])
    assert "The pit has all of it" in row(engineer)["removals"]["car"]
    under_way = {"outing": listed(engineer, "Test, outing 2")}
    assert {ask(engineer, "api/remove-outing", {**under_way, "from": end}).status for end in ("pit", "car")} == {400}
    api(engineer, "remove-outing", {"outing": row(engineer)["id"], "from": "pit"})
    pit.stop()

    pit, _, engineer = serving_pit(paddock, "--record", tmp_path / "pit")
    pit.wait_for(lambda line: line["copy"]["whole"])
    assert row(engineer)["copy"] == "on the car" and not (tmp_path / "pit/Test/000001").exists()
    assert "last copy" in row(engineer)["removals"]["car"] and (tmp_path / "car/000001").exists()
    api(engineer, "remove-outing", {"outing": row(engineer)["id"], "from": "car"})
    wait_until(lambda: not row(engineer) and not (tmp_path / "car/000001").exists())

    car.kill()
    missing = pit.wait_for_link("lost")["time_s"]
    earlier = pit.wait_for(lambda line: line["time_s"] > missing + 1)["copy"]["holes_s"]
    assert pit.wait_for(lambda line: line["time_s"] > missing + 4)["copy"]["holes_s"] == earlier
    assert api(engineer, "outings")["outings"][0]["copy"] == "car out of reach"
