"""The pit's copy of the car's recordings."""
import filecmp
import json
import os
import shutil

import pytest

from rig import PIT, ROOT, wait_until
from rig.media import probe, segments


def assert_identical(car, pit):
    names = sorted(path.name for path in car.iterdir())
    assert filecmp.cmpfiles(car, pit, names, shallow=False)[0] == names


def plant_old_outing(folder, number, started="2020-01-01T00:00:00Z"):
    outing = shutil.copytree(ROOT / "tests/outings/format-1", folder / f"{number:06}")
    (outing / "manifest.json").write_text(json.dumps({"format": 1, "id": f"{number:016x}", "started": started}))
    return outing


def test_outings_are_copied_by_themselves_and_old_ones_that_a_pit_holds_on_request(paddock, tmp_path):
    plant_old_outing(tmp_path / "car", 1)
    (tmp_path / "car/held-by-pit.txt").write_text("000001 1")
    car = paddock.car("--record", tmp_path / "car", "--segment-seconds", 1, "--mic", "demo")
    wait_until(lambda: len(segments(tmp_path / "car/000002")) >= 2)
    car.kill()
    paddock.car("--record", tmp_path / "car", "--segment-seconds", 1)
    pit = paddock.pit("--record", tmp_path / "pit")
    pit.wait_for(lambda line: line["copy"]["whole"] and segments(tmp_path / "pit/Test/000003"))
    pit.stop()
    assert_identical(tmp_path / "car/000002", tmp_path / "pit/Test/000002")
    assert not (tmp_path / "pit/Test/000001").exists()
    rows = paddock.fetch("--list").stdout.splitlines()
    assert [(row.split()[0], row.split("  ")[-1]) for row in rows] == [
        ("3", "recording"), ("2", "copied"), ("1", "on the car")]
    paddock.fetch("--outing", 1)
    assert_identical(tmp_path / "car/000001", tmp_path / "pit/Test/000001")
    assert len((tmp_path / "car/held-by-pit.txt").read_text().strip().splitlines()) == 2
    assert "no outing 9" in paddock.fetch("--outing", 9, status=1).stderr


def test_no_date_keeps_an_outing_on_the_car(paddock, tmp_path):
    dates = "1970-01-01T00:00:00Z", "2099-01-01T00:00:00Z", "2020-01-01T00:00:00Z", "none"
    outings = [plant_old_outing(tmp_path / "car", number, date) for number, date in enumerate(dates, 1)]
    paddock.car("--record", tmp_path / "car", "--camera", "none")
    paddock.fetch()
    for outing in outings:
        assert_identical(outing, tmp_path / "pit/Test" / outing.name)


def test_a_car_named_like_a_windows_device_gets_a_folder_that_windows_can_open(paddock, tmp_path):
    outing = plant_old_outing(tmp_path / "car", 1)
    paddock.car("--record", tmp_path / "car", "--camera", "none", "--name", "CON")
    paddock.fetch()
    assert_identical(outing, tmp_path / "pit/CON_/000001")


def test_fetch_closes_the_open_segment(paddock, tmp_path):
    paddock.car("--record", tmp_path / "car")
    wait_until(lambda: segments(tmp_path / "car/000001") and segments(tmp_path / "car/000001")[0].stat().st_size)
    paddock.fetch()
    assert filecmp.cmp(tmp_path / "car/000001/cam1-0001.mkv", tmp_path / "pit/Test/000001/cam1-0001.mkv", False)


def test_a_part_file_is_resumed_and_a_damaged_one_is_not_trusted(paddock, tmp_path):
    outing = plant_old_outing(tmp_path / "car", 1)
    copy = tmp_path / "pit/Test/000001"
    copy.mkdir(parents=True)
    first, second = segments(outing)[:2]
    resumed = copy / (first.name + ".part")
    resumed.write_bytes(first.read_bytes()[:5000])
    inode = resumed.stat().st_ino
    (copy / (second.name + ".part")).write_bytes(os.urandom(5000))
    paddock.car("--record", tmp_path / "car", "--camera", "none")
    errors = paddock.fetch().stderr
    assert_identical(outing, copy)
    assert (copy / first.name).stat().st_ino == inode and errors.count("copy: ") == 1
    assert f"{second.name} failed its checksum" in errors and not list(copy.glob("*.part"))


def test_a_new_stick_does_not_overwrite_the_copy_of_the_old(paddock, tmp_path):
    for stick in "first", "second":
        car = paddock.car("--record", tmp_path / stick)
        wait_until(lambda: segments(tmp_path / stick / "000001"))
        paddock.fetch()
        car.stop()
    copies = sorted((tmp_path / "pit/Test").iterdir())
    assert len(copies) == 2
    for stick, copy in zip(("first", "second"), copies):
        assert filecmp.cmp(tmp_path / stick / "000001/cam1-0001.mkv", copy / "cam1-0001.mkv", False)


def remove_everything(outings):
    shutil.rmtree(outings.rename(outings.with_name("gone")))


def remove_the_segments(outings):
    for path in segments(outings / "000001"):
        path.unlink()


@pytest.mark.parametrize("empty", [remove_everything, remove_the_segments])
def test_a_stick_that_is_emptied_while_the_car_is_on_leaves_two_sets_to_review(paddock, tmp_path, empty):
    def first_segment():
        return next((tmp_path / "car").glob("*/cam1-0001.mkv"), None)
    paddock.car("--record", tmp_path / "car", "--camera-size", "320x180")
    sets = []
    for _ in range(2):
        original = wait_until(first_segment)
        wait_until(lambda: sum(path.stat().st_size for path in segments(original.parent)) > 50_000)
        paddock.fetch()
        sets.append(original.read_bytes())
        if len(sets) == 1:
            empty(tmp_path / "car")
    copies = sorted((tmp_path / "pit/Test").iterdir())
    assert [(copy / "cam1-0001.mkv").read_bytes() for copy in copies] == sets and sets[0] != sets[1]
    for copy in copies:
        paddock.run(PIT, "export", copy, tmp_path / "out.mkv")
        assert probe(tmp_path / "out.mkv")["streams"][0]["codec_name"] == "mpeg4"
