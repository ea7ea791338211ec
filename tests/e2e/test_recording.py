"""The car's recording, through kills and failing disks."""
import contextlib
import random
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from rig import ROOT, wait_until
from rig.media import (NumberedCamera, assert_readable, frame_numbers, is_sealed, probe, seconds_of_tone,
                       segments, sound_of, tone, write_wav)
from rig.programs import Paddock
from rig.stick import Stick

OLD_OUTING = ROOT / "tests/outings/format-1"


def numbered_car(paddock, folder, *arguments):
    car = paddock.car("--camera", "-", "--record", folder, *arguments, stdin=subprocess.PIPE)
    return car, NumberedCamera(car.process.stdin)


def finish(car, camera):
    """Stops a car once it has read all its input, and returns the frames' numbers."""
    count = camera.stop()
    car.process.stdin.close()
    car.wait_for_log("has ended")
    car.stop()
    return list(range(count))


def test_every_frame_and_all_sound_is_recorded_whatever_the_pit_does(paddock, tmp_path):
    car, camera = numbered_car(paddock, tmp_path / "car", "--segment-seconds", 1, "--snapshot-seconds", 1, "--loop",
                               "--mic", write_wav(tmp_path / "driver.wav", tone(500)))
    outing = tmp_path / "car/000001"
    wait_until(lambda: len(segments(outing)) >= 2)
    pit = paddock.pit("--size", "64x64", "--fps", 2, "--sample-rate", 4000)
    pit.wait_for_pictures(3)
    pit.kill()
    assert finish(car, camera) == frame_numbers(*segments(outing))
    assert {probe(path)["streams"][0]["width"] for path in segments(outing)} == {320}
    assert len(list(outing.glob("snapshot-*.jpg"))) >= 3
    assert_readable(outing)
    starts = []
    for path in segments(outing):
        found = probe(path, "-select_streams", "a:0", "-show_packets")
        start = int(found["format"]["tags"]["PITLINK_START_MS"])
        starts += [start + packet["pts"] for packet in found["packets"]]
    assert {later - earlier for earlier, later in zip(starts, starts[1:])} == {24}
    assert seconds_of_tone(sound_of(segments(outing)[1]), 500) > 0.9


def test_a_weak_board_records_the_live_encode_and_goes_on_without_the_pit(paddock, tmp_path):
    car, camera = numbered_car(paddock, tmp_path / "car", "--record-encode", "live")
    wait_until(lambda: len(camera.sent_at) > 20)
    pit = paddock.pit("--size", "160x96")
    pit.wait_for_pictures(20)
    pit.kill()
    lost_at = len(camera.sent_at)
    wait_until(lambda: len(camera.sent_at) > lost_at + 100)
    sent = finish(car, camera)
    recorded = segments(tmp_path / "car/000001")
    assert [probe(path)["streams"][0]["width"] for path in recorded] == [320, 160, 320]
    assert len(set(frame_numbers(*recorded)) & set(sent[lost_at + 10:])) > 25
    assert_readable(tmp_path / "car")


def kill_and_repair(folder, seed, kills):
    """Returns the seconds that each kill lost."""
    folder.mkdir()
    paddock, dice, lost, as_it_lay = Paddock(folder), random.Random(seed), [], {}
    with contextlib.closing(paddock):
        for _ in range(kills):
            car, camera = numbered_car(paddock, folder / "car", "--segment-seconds", 1, "--mic", "demo")
            before = set(as_it_lay)
            time.sleep(dice.uniform(0, 2.5))
            killed_at = time.monotonic()
            car.kill()
            camera.stop()
            numbers = []
            for outing in set((folder / "car").glob("0*")) - before:
                as_it_lay[outing] = numbers = frame_numbers(*(p for p in segments(outing) if p.stat().st_size))
            assert numbers == list(range(len(numbers)))
            lost.append(killed_at - min([*camera.sent_at[len(numbers):], killed_at]))
        car = paddock.car("--camera", "none", "--record", folder / "car")
        wait_until(lambda: all(map(is_sealed, (folder / "car").glob("*/*.mkv"))))
        car.stop()
    for outing, numbers in as_it_lay.items():
        assert frame_numbers(*segments(outing)) == numbers
    assert_readable(folder / "car")
    return lost


@pytest.mark.alone
@pytest.mark.parametrize("kills", [12, pytest.param(100, marks=pytest.mark.full)])
def test_a_kill_loses_at_most_a_second_and_is_repaired_at_the_next_start(tmp_path, kills):
    with ThreadPoolExecutor(2) as pool:
        lost = sum(pool.map(lambda seed: kill_and_repair(tmp_path / str(seed), seed, kills // 2), range(2)), [])
    print(f"{len(lost)} kills: the worst lost {max(lost):.2f} s")
    assert max(lost) <= 1


@pytest.fixture
def stick(tmp_path):
    stick = Stick(tmp_path, 200)
    yield stick
    stick.pull_out()


def wait_for_recording(pit, state, words=""):
    return pit.wait_for(lambda line: line["car"]["recording"]["state"] == state
                        and words in line["car"]["recording"]["detail"])


@pytest.mark.root
def test_a_disk_that_stalls_for_five_seconds_costs_no_frame(paddock, stick):
    stick.plug_in()
    car, camera = numbered_car(paddock, stick.path, "--segment-seconds", 2, "--mic", "demo")
    pit = paddock.pit()
    before = wait_for_recording(pit, "ok")
    subprocess.run(["fsfreeze", "-f", stick.path], check=True)
    wait_for_recording(pit, "starting", "not answering")
    during = pit.wait_for(lambda line: line["time_s"] >= before["time_s"] + 6)
    subprocess.run(["fsfreeze", "-u", stick.path], check=True)
    assert during["video"]["pictures"] - before["video"]["pictures"] > 150
    assert wait_for_recording(pit, "ok")["car"]["drops"]["recording"] == 0
    assert finish(car, camera) == frame_numbers(*segments(stick.path / "000001"))


@pytest.mark.root
def test_a_missing_read_only_or_full_disk_shows_and_recording_resumes(paddock, stick):
    car, camera = numbered_car(paddock, stick.path / "outings", "--record-mount", stick.path)
    pit = paddock.pit()
    wait_for_recording(pit, "failed", "no disk is mounted")
    stick.plug_in("ro")
    wait_for_recording(pit, "failed", "read-only")
    stick.pull_out()
    wait_for_recording(pit, "failed", "no disk is mounted")
    stick.plug_in()
    assert pit.wait_for(lambda line: line["car"].get("recording_seconds_left"))["car"]["recording_seconds_left"] < 9000
    stick.fill(leave_megabytes=5)
    wait_for_recording(pit, "failed", "is full")
    (stick.path / "filler").unlink()
    wait_for_recording(pit, "ok")
    stick.pull_out()
    wait_for_recording(pit, "failed", "no disk is mounted")
    pit.wait_for_pictures()
    assert not list(stick.path.iterdir())
    stick.plug_in()
    wait_for_recording(pit, "ok")
    pit.wait_for_pictures(40)
    sent = finish(car, camera)
    numbers = frame_numbers(*segments(stick.path / "outings/000001"))
    assert numbers == sorted(set(numbers)) and numbers[-30:] == sent[-30:]
    assert_readable(stick.path / "outings")


@pytest.mark.root
def test_the_pit_stops_waiting_for_what_a_disk_that_stays_full_never_got(paddock, stick, tmp_path):
    stick.plug_in()
    car, _ = numbered_car(paddock, stick.path)
    wait_until(lambda: segments(stick.path / "000001"))
    stick.fill(leave_megabytes=5)
    car.wait_for_log("is full")
    pit = paddock.pit()
    pit.wait_for_pictures(60)
    pit.stop()
    line = paddock.pit("--record", tmp_path / "pit").wait_for(lambda line: line["copy"]["no_holes"])
    assert line["copy"]["unrecorded_s"] > 1 and line["car"]["recording"]["state"] == "failed"


def test_pictures_that_a_failed_disk_costs_are_counted(paddock, tmp_path):
    (tmp_path / "car").write_text("a file, where the folder should be")
    car, camera = numbered_car(paddock, tmp_path / "car")
    pit = paddock.pit()
    pit.wait_for(lambda line: line["car"]["drops"]["recording"] > 20)
    (tmp_path / "car").unlink()
    wait_for_recording(pit, "ok")
    pit.wait_for_pictures(40)
    dropped = pit.wait_for_pictures()["car"]["drops"]["recording"]
    sent = finish(car, camera)
    assert dropped == len(sent) - len(frame_numbers(*segments(tmp_path / "car/000001")))


@pytest.mark.root
def test_only_outings_that_the_pit_holds_make_way_and_nothing_else(paddock, stick, tmp_path):
    stick.plug_in()
    for number in 1, 2, 3:
        outing = shutil.copytree(OLD_OUTING, stick.path / f"00000{number}")
        manifest = outing / "manifest.json"
        manifest.write_text(f'{{"format":1,"id":"0{number}","started":"2020-01-01T00:00:00Z"}}')
        with open(outing / "events.jsonl", "ab") as events:
            events.write(b"\n" * 12_000_000)
    (stick.path / "000002/setup.txt").write_text("mine")
    car = paddock.car("--record", stick.path, "--camera", "none")
    paddock.fetch()
    held = stick.path / "held-by-pit.txt"
    held.write_text("".join(line for line in held.read_text().splitlines(True) if not line.startswith("000001")))
    stick.fill(leave_megabytes=38)
    car.wait_for_log("000002 to make room")
    assert [path.name for path in (stick.path / "000002").iterdir()] == ["setup.txt"]
    assert (stick.path / "000003").exists()
    (stick.path / "filler").unlink()
    stick.fill(leave_megabytes=1)
    car.wait_for_log("000003 to make room")
    wait_for_recording(paddock.pit(), "failed", "is full")
    assert segments(stick.path / "000001")
    car.stop()
    paddock.car("--record", stick.path, "--remove-unconfirmed").wait_for_log("000001 to make room")
