"""Each logger's files, as the car's source and in export and laps."""
import collections
import csv
import json
import math
import os
import signal
import struct
import zlib
from pathlib import Path

import can
import pytest

from rig import DATA, PIT, wait_until
from rig.logs import CAN_FORMATS, frame, nav_pvt, write_can_log
from rig.programs import Program
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling, export, logged

EVERY_KIND = [frame(0, 0x100, b"\xe8\x03"), frame(0.01, 0x18FF1001, bytes(range(8)), 1), frame(0.02, 0x7FF),
              frame(0.03, 0x123, is_remote_frame=True, dlc=0),
              frame(0.04, 0x200, bytes(range(12)), is_fd=True, bitrate_switch=True)]
AS_RECORDED = [("can0", "100#E803"), ("can1", "18FF1001#0001020304050607"), ("can0", "7FF#"), ("can0", "123#R"),
               ("can0", "200##1000102030405060708090A0B")]


def read_with_python_can(path):
    """As far as it comes: it stops at a remote frame in TRC 1.1."""
    messages = []
    try:
        messages.extend(can.LogReader(path))
    except ValueError:
        assert messages
    return [message for message in messages if not message.is_error_frame]


def bus_of(message, path):
    channel = message.channel
    return channel if isinstance(channel, str) else f"can{channel - (path.suffix == '.trc')}"


def assert_same_frames(paddock, path, messages):
    """Through a DBC file for each bus, in which each byte is a signal."""
    sizes = collections.defaultdict(dict)
    for message in messages:
        known = sizes[bus_of(message, path)]
        number = message.arbitration_id | message.is_extended_id << 31
        known[number] = max(known.get(number, 0), len(message.data))
    files = []
    for bus, known in sizes.items():
        (paddock.folder / f"{bus}.dbc").write_text("".join(
            f"BO_ {number} {bus}_{number}: 64 X\n" + "".join(
                f' SG_ B{place} : {8 * place}|8@1+ (1,0) [0|0] "" X\n' for place in range(min(size + 1, 64)))
            for number, size in known.items()))
        files += ["--dbc", f"{bus}={paddock.folder}/{bus}.dbc"]
    ours = export(paddock, path, *files)
    theirs = [(f"{bus_of(message, path)}_{message.arbitration_id | message.is_extended_id << 31}.B{place}", byte,
               message.timestamp - messages[0].timestamp)
              for message in messages for place, byte in enumerate(message.data)]
    assert [(row["channel"], int(row["value"])) for row in ours] == [sample[:2] for sample in theirs], path
    latest = 0
    # Frames that have only whole seconds are spread over theirs.
    spread = 1 if len(messages) > 50 and all(message.timestamp % 1 == 0 for message in messages) else 0
    for row, (_, _, seconds) in zip(ours, theirs):
        latest = max(latest, seconds)
        assert -2e-6 < float(row["time_s"]) - latest < spread + 2e-6, (path, row)


@pytest.mark.data
def test_the_public_logs_have_the_frames_that_python_can_finds(paddock):
    paths = [path for path in sorted((DATA / "canlog").iterdir()) if path.suffix != ".csv"]
    assert len(paths) >= 10
    for path in paths:
        assert_same_frames(paddock, path, read_with_python_can(path))


@pytest.mark.data
@pytest.mark.full
def test_savvycans_csv_has_the_frames_of_its_own_candump_log(paddock):
    path = DATA / "canlog/savvycan_gvret.csv"
    messages = read_with_python_can(DATA / "canlog/savvycan_candump.log")
    with open(path) as file:
        for message, row in zip(messages, csv.DictReader(file), strict=True):
            message.timestamp, message.channel = int(row["Time Stamp"]) / 1e6, int(row["Bus"])
    assert_same_frames(paddock, path, messages)


@pytest.mark.parametrize("ending", CAN_FORMATS)
def test_each_format_is_known_by_its_content_and_is_a_source_for_the_car(paddock, tmp_path, ending):
    messages, wanted = EVERY_KIND, AS_RECORDED
    if ending == "csv":
        messages, wanted = messages[:3], wanted[:3]
    log = write_can_log(tmp_path / f"a.{ending}", messages).rename(tmp_path / "drive.txt")
    car = paddock.car("--can", log, "--record", tmp_path / "car")
    car.wait_for_log("has ended")
    car.stop()
    recorded = logged(next((tmp_path / "car").rglob("000001")))
    assert [(bus.removeprefix("v"), text) for _, bus, text in recorded] == wanted
    assert [time for time, _, _ in recorded] == pytest.approx([0.01 * step for step in range(len(wanted))], abs=2e-6)
    assert export(paddock, log, "--dbc", DEMO_DBC)[0]["value"] == "1000"


@pytest.mark.parametrize("start, words", [(b"MDF     4.10    ", "MF4"), (b"UnFinMF 4.11    ", "mdf2asc"),
                                          (b"\x1f\x8b\x08\x00", "unpack it"), (b"***BUSMASTER Ver 3", "SavvyCAN")])
def test_a_format_that_is_not_read_is_named_with_a_way_to_convert_it(paddock, tmp_path, start, words):
    (tmp_path / "a.log").write_bytes(start + bytes(100))
    assert words in paddock.run(PIT, "export", tmp_path / "a.log", tmp_path / "a.csv", status=1).stderr


def blf_container(packed):
    return struct.pack("<4sHHII H6xI4x", b"LOBJ", 16, 1, 32 + len(packed), 10, 2, 0) + packed + bytes(len(packed) % 4)


def test_a_blf_file_gives_what_is_sound_and_says_what_is_not(paddock, tmp_path):
    frames = [frame(tick / 1000, 0x100, struct.pack("<H", tick)) for tick in range(9000)]
    log = write_can_log(tmp_path / "a.blf", frames)
    whole = log.read_bytes()

    def read(content):
        log.write_bytes(content)
        account = paddock.run(PIT, "export", log, tmp_path / "a.csv", "--dbc", DEMO_DBC).stderr
        with open(tmp_path / "a.csv") as file:
            rows = [(round(float(row["time_s"]) * 1000), int(row["value"])) for row in csv.DictReader(file)]
        assert all(tick == value for tick, value in rows)
        return len(rows), account

    count, account = read(whole)
    assert count == 9000 and "skipped" not in account
    count, account = read(whole[:-300])
    assert 8800 < count < 9000 and "damaged or cut off" in account
    middle = len(whole) // 2
    count, account = read(whole[:middle] + bytes(64) + whole[middle + 64:])
    assert 6000 < count < 6500 and "damaged or cut off" in account
    count, account = read(whole[:144] + blf_container(zlib.compress(bytes(40 << 20))) + whole[144:])
    assert count == 9000 and "1 container of over 16 MB" in account


@pytest.mark.data
def test_ubx_fixes_are_those_of_gpsd(paddock):
    """gpsd reports neither the first fix, nor the last, whose epoch the file cuts short."""
    log = DATA / "nmea/gpsd_ublox-neo-m8n.log"
    reports = [json.loads(line) for line in log.with_suffix(".log.chk").read_text().splitlines() if '"TPV"' in line]
    theirs = list({report["time"]: report for report in reports}.values())
    ours = collections.defaultdict(dict)
    for row in export(paddock, log):
        ours[float(row["time_s"])][row["channel"]] = float(row["value"])
    assert len(ours) == len(theirs) + 2 == 24
    for (seconds, fix), report in zip(list(ours.items())[1:], theirs):
        assert seconds - 0.2 == pytest.approx(float(report["time"][17:-1]) - float(theirs[0]["time"][17:-1]), abs=1e-6)
        assert (fix["GPS.Latitude"], fix["GPS.Longitude"]) == pytest.approx((report["lat"], report["lon"]), abs=1e-10)
        assert (fix["GPS.Altitude"], fix["GPS.Speed"] / 3.6, fix["GPS.Heading"]) == pytest.approx(
            (report["altMSL"], report["speed"], report["track"]), abs=1e-4)


def ubx_circle(seconds):
    turn = math.tau * (seconds / 20 - 0.1)
    return nav_pvt(seconds, 48.5 + 0.02 / 60 * math.sin(turn), 9.25 + 0.03 / 60 * math.cos(turn), 11.6)


@pytest.mark.parametrize("rate, step", [(1, 2), (10, 1), (10, 18)])
def test_a_log_whose_clock_steps_back_makes_that_lap_unsure(paddock, tmp_path, rate, step):
    times = (tick / rate for tick in range(65 * rate))
    (tmp_path / "a.nmea").write_text("".join(circling(100 + at - step * (at > 30), at / 20 - 0.11) for at in times))
    result = paddock.run(PIT, "laps", tmp_path / "a.nmea", "--line", CIRCLE_LINE)
    assert result.stdout.splitlines() == ["1 20.000", "3 20.000"] and "lap 2" in result.stderr


def test_laps_are_timed_from_ubx_with_damage_in_it(paddock, tmp_path):
    messages = [ubx_circle(tick / 25) for tick in range(25 * 45)]
    messages[100] = messages[100][:4] + b"\xff\x0f" + messages[100][6:]
    (tmp_path / "a.ubx").write_bytes(b"".join(messages))
    result = paddock.run(PIT, "laps", tmp_path / "a.ubx", "--line", CIRCLE_LINE)
    assert [line.split()[:2] for line in result.stdout.splitlines()] == [["1", "20.000"], ["2", "20.000"]]
    assert f"as u-blox UBX: {2 * (len(messages) - 1)} GPS sentences" in result.stderr
    assert "wrong checksum" in result.stderr


def test_a_receiver_that_speaks_only_ubx_reaches_the_pit_at_25_hz(paddock, tmp_path):
    master, slave = os.openpty()
    paddock.car("--gps", os.ttyname(slave), "--gps-baud", 115200)
    pit = paddock.pit("--record", tmp_path / "pit")
    pit.wait_for_link("up")
    os.write(master, b"".join(ubx_circle(tick / 25) for tick in range(25)))
    line = pit.wait_for(lambda line: line["sensors"]["sentences"] == 50 and line["car"]["gps"]["state"] == "ok")
    assert not line["car"]["drops"].get("gps")
    pit.stop()
    outing = next((tmp_path / "pit/Test").iterdir())
    speeds = [float(row["value"]) for row in export(paddock, outing, "--signal", "GPS.Speed")]
    assert speeds == pytest.approx([11.6 * 3.6] * 25)
    os.close(master)
    os.close(slave)


@pytest.mark.parametrize("job", ["export", "laps"])
def test_sigterm_ends_a_job_that_is_still_looking_for_its_first_frame(paddock, tmp_path, job):
    with open(tmp_path / "a.log", "wb") as log:
        log.truncate(200 << 30)
    program = paddock.start(Program, [PIT, job, tmp_path / "a.log", *[tmp_path / "x.csv"] * (job == "export")])
    descriptors = Path(f"/proc/{program.process.pid}/fd")
    wait_until(lambda: any(link.resolve().name == "a.log" for link in descriptors.iterdir()))
    program.process.send_signal(signal.SIGTERM)
    assert program.process.wait(5) == 1 and "cancelled" in program.log
    assert not list(tmp_path.glob("x.*"))
    (tmp_path / "a.log").unlink()
