"""MoTeC, MATLAB and MCAP files, against the CSV of the same input."""
import base64
import collections
import json
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.io

from rig import DATA, PIT, ROOT, wait_until
from rig.browser import api, ask, serving_pit
from rig.formats import read_ld, read_mcap, read_mcap_by_index
from rig.media import frame_numbers, probe
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling, export, sentence

FORD = DATA / "canlog/ford_fusion_30_to_80kmh.log", "--dbc", DATA / "dbc/opendbc_ford_lincoln_base_pt.dbc"
WHEELS = [f"AVeryLongNameForTheSpeedOfWheel{wheel}_MeasuredByTheInverterItself" for wheel in ("FL", "FR")]
ODD_DBC = f'''BO_ 256 Engine: 8 X
 SG_ Speed : 0|16@1+ (0.25,0) [0|0] "1/min" X
 SG_ Water : 16|8@1+ (0.5,-40) [0|0] "°C" X
 SG_ Ratio : 32|32@1- (1,0) [0|0] "λ" X
BO_ 257 2ndInverterOnTheLeftHandSide: 8 X
 SG_ {WHEELS[0]} : 0|16@1- (0.01,0) [0|0] "km/h" X
 SG_ {WHEELS[1]} : 16|16@1- (0.01,0) [0|0] "km/h" X
 SG_ Count : 32|32@1+ (1,0) [0|0] "" X
SIG_VALTYPE_ 256 Ratio : 1;
'''


@pytest.fixture
def outing(tmp_path):
    """Two seconds of video, and 45 of data with two laps and a mark. Gives the input and its options."""
    folder = shutil.copytree(ROOT / "tests/outings/format-1", tmp_path / "000001")
    (tmp_path / "odd.dbc").write_text(ODD_DBC)
    lines = []
    for tick in range(4500):
        ratio = np.float32("nan" if tick == 7 else tick / 7).tobytes().hex()
        lines.append(f"({tick / 100:.6f}) can0 100#{(tick * 9).to_bytes(2, 'little').hex()}{tick % 256:02x}00{ratio}\n")
        if tick % 5 == 0:
            lines.append(f"({tick / 100 + 0.001:.6f}) can0 101#{np.int16([tick, -tick]).tobytes().hex()}{tick:08x}\n")
    (folder / "can-0001.log").write_text("".join(lines))
    (folder / "gps-0001.nmea").write_text("".join(
        sentence(f"PPLKT,{tick / 10:.6f}") + circling(tick / 10, tick / 200 - 0.1) for tick in range(450)))
    (folder / "events.jsonl").write_text('{"at_ms":1500,"event":"mark"}\n')
    return folder, "--dbc", tmp_path / "odd.dbc", "--line", CIRCLE_LINE


def csv_channels(paddock, *source):
    channels = collections.defaultdict(list)
    for row in export(paddock, *source):
        channels[row["channel"]].append((float(row["time_s"]), float(row["value"])))
    return {name: np.array(samples).T for name, samples in channels.items()}


def write(paddock, name, source, *options):
    paddock.run(PIT, "export", source, paddock.folder / name, *options)
    return paddock.folder / name


def assert_holds(channel, times, values, zero=0):
    """Each of the channel's values is the latest sample at its time, or one from 20 ms before, which needed a slot."""
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    slots = np.arange(len(channel.values)) / channel.rate + 1e-9
    latest, earliest = (np.searchsorted(times - zero, slots - lag, "right") - 1 for lag in (0, 0.02 + 1 / channel.rate))
    assert latest[-1] == len(times) - 1
    fits = [np.isclose(channel.values, values[np.maximum(np.maximum(latest - back, earliest), 0)], rtol=1e-7,
                       atol=np.abs(values).max() * 3e-9) for back in range((latest - earliest).max() + 1)]
    assert np.any(fits, axis=0).all() and (channel.rate >= 50 or fits[0].all())


@pytest.mark.data
def test_the_ld_reader_reads_motecs_own_sample():
    details, channels = read_ld(DATA / "motec/Sample1.ld")
    assert details == {"date": "23/11/2005", "time": "09:53:00", "driver": "", "vehicle": "11A", "venue": "Calder"}
    assert len(channels) == 78 and {len(each.values) / each.rate for each in channels.values()} == {454}
    engine, speed = channels["Engine RPM"], channels["Ground Speed"]
    assert (engine.unit, engine.rate, speed.unit) == ("rpm", 10, "km/h")
    assert 6500 < engine.values.max() < 7500 and speed.values.max() == pytest.approx(244.6)
    # The logger's own distance for a lap of Calder Park, which is 2.3 km.
    assert 2200 < channels["Lap Distance"].values.max() < 2500


def test_ld_has_each_channel_at_its_rate_with_distinct_names_and_the_laps(paddock, outing):
    path = write(paddock, "a.ld", *outing, "--driver", "Inês", "--venue", "Estoril")
    details, channels = read_ld(path)
    manifest = json.loads((outing[0] / "manifest.json").read_text())
    assert (details["driver"], details["venue"], details["vehicle"]) == ("Ines", "Estoril", manifest["car_name"])
    assert [(name, each.unit, each.rate) for name, each in channels.items()][:7] == [
        ("GPS Latitude", "deg", 10), ("GPS Longitude", "deg", 10), ("GPS Speed", "km/h", 10),
        ("GPS Heading", "deg", 10), ("Engine.Speed", "rpm", 100), ("Engine.Water", "C", 100),
        ("Engine.Ratio", "lambda", 100)]
    assert len({each.short_name.lower() for each in channels.values()}) == len(channels) == 10
    samples = csv_channels(paddock, *outing)
    order = sorted(samples, key=lambda name: not name.startswith("GPS"))
    for channel, name in zip(channels.values(), order, strict=True):
        assert_holds(channel, *samples[name])
    laps = ElementTree.parse(path.with_suffix(".ldx"))
    assert [float(mark.get("Time")) / 1e6 for mark in laps.iter("Marker")] == pytest.approx([2, 22, 42], abs=0.002)

    _, channels = read_ld(write(paddock, "a.ld", *outing, "--lap", 2, "--signal", "Engine.Speed"))
    assert list(channels) == ["Engine.Speed"]
    assert channels["Engine.Speed"].values[0] == pytest.approx(2200 * 9 / 4, abs=3)
    assert [float(mark.get("Time")) / 1e6 for mark in ElementTree.parse(path.with_suffix(".ldx")).iter("Marker")
            ] == pytest.approx([0, 20], abs=0.002)


def test_the_ld_of_a_stretch_begins_with_what_held_before_it_and_keeps_a_computed_channels_digits(paddock, tmp_path):
    (tmp_path / "fault.dbc").write_text('BO_ 256 Box: 1 X\n SG_ Fault : 0|8@1+ (1,0) [0|0] "" X\n')
    (tmp_path / "fault.log").write_text("".join(f"({at}.000000) can0 100#0{fault}\n"
                                                for at, fault in ((0, 5), (8, 0), (14, 1), (16, 1))))
    _, channels = read_ld(write(paddock, "a.ld", tmp_path / "fault.log", "--dbc", tmp_path / "fault.dbc", "--from", 10,
                                "--math", "North=48.1234567 + Box.Fault"))
    assert list(channels["Box.Fault"].values[:6]) == [0, 0, 0, 0, 1, 1]
    assert channels["North"].values[0] == pytest.approx(48.1234567, abs=5e-8)


def assert_mat_is_like_csv(paddock, *source):
    variables = scipy.io.loadmat(write(paddock, "a.mat", *source), simplify_cells=True)
    by_name = {each["name"]: each for each in variables.values() if isinstance(each, dict) and "value" in each}
    samples = csv_channels(paddock, *source)
    assert by_name.keys() == samples.keys()
    for name, (times, values) in samples.items():
        np.testing.assert_array_equal(by_name[name]["time"], times)
        np.testing.assert_allclose(by_name[name]["value"], values, rtol=1e-14)
    assert all(re.fullmatch(r"[A-Za-z]\w{0,62}", name) for name in variables if not name.startswith("__"))
    return variables


def test_mat_has_every_sample_with_its_unit_and_the_laps(paddock, outing):
    variables = assert_mat_is_like_csv(paddock, *outing)
    assert variables["Engine_Water"]["unit"] == "°C" and variables["outing"]["marks"] == 1.5
    assert variables["laps"]["time"] == pytest.approx([20, 20], abs=0.002)
    times = assert_mat_is_like_csv(paddock, *outing, "--from", 10, "--to", 11)["Engine_Speed"]["time"]
    assert (times[0], times[-1]) == (10, 11)


@pytest.mark.data
@pytest.mark.full
def test_a_road_cars_log_is_the_same_in_mat_and_ld(paddock):
    assert_mat_is_like_csv(paddock, *FORD)
    _, channels = read_ld(write(paddock, "a.ld", *FORD))
    names = list(export(paddock, *FORD, "--rate", 0.1)[0])[1:]
    samples = csv_channels(paddock, *FORD)
    assert len(names) > 500
    for channel, name in zip(channels.values(), names, strict=True):
        assert_holds(channel, *samples[name])


def assert_mcap_is_like_csv(messages, samples):
    zero = min(time for _, time, _ in messages)
    by_topic = collections.defaultdict(list)
    for topic, time, content in messages:
        by_topic[topic].append(((time - zero) / 1e9, content.get("value", np.nan)))
    for name, wanted in samples.items():
        np.testing.assert_array_equal(np.array(by_topic["/" + name.replace(".", "/")]).T, wanted)
    return zero


def test_mcap_has_channels_position_marks_and_video_on_one_clock(paddock, outing, tmp_path):
    messages = read_mcap(write(paddock, "a.mcap", *outing))
    samples = csv_channels(paddock, *outing)
    zero = assert_mcap_is_like_csv(messages, samples)

    def of(wanted):
        return [((time - zero) / 1e9, content) for topic, time, content in messages if topic == wanted]

    assert [(at, fix["latitude"]) for at, fix in of("/position")] == list(zip(*samples["GPS.Latitude"]))
    assert [(round(at, 1), note["message"]) for at, note in of("/marks")] == [
        (1.5, "Mark"), (22, "Lap 1: 0:20.000"), (42, "Lap 2: 0:20.000")]
    pictures = [base64.b64decode(content["data"]) for _, content in of("/video")]
    (tmp_path / "a.h264").write_bytes(b"".join(pictures))
    assert frame_numbers(tmp_path / "a.h264") == list(range(60)) and len(pictures) == 60
    assert probe(tmp_path / "a.h264")["streams"][0]["has_b_frames"] == 0
    units = [{unit[0] & 31 for unit in picture.split(b"\0\0\1")[1:]} for picture in pictures]
    assert 5 in units[0] and all({7, 8} <= kinds for kinds in units if 5 in kinds)
    later = read_mcap(write(paddock, "a.mcap", *outing, "--from", 1, "--to", 1.4))
    assert [time for topic, time, _ in later if topic == "/video"] == [
        time for topic, time, _ in messages if topic == "/video" and 1e9 <= time - zero < 1.4e9] != []


@pytest.mark.data
@pytest.mark.full
def test_foxgloves_library_reads_the_mcap_by_its_index(paddock, outing):
    path = write(paddock, "a.mcap", *outing)
    found = read_mcap_by_index(path)
    assert_mcap_is_like_csv([(topic, int(time), content) for topic, time, content in found["messages"]],
                            csv_channels(paddock, *outing))
    assert found["counted"] == found["streamed"] == len(found["messages"]) == len(read_mcap(path))
    assert found["channels"]["/Engine/Water"]["unit"] == "°C"
    assert [found["channels"][topic]["schema"] for topic in ("/video", "/position", "/marks")] == [
        "foxglove.CompressedVideo", "foxglove.LocationFix", "foxglove.Log"]

    path = write(paddock, "a.mcap", *FORD, "--to", 5)
    zero = read_mcap(path)[0][1]
    found = read_mcap_by_index(path, zero + 3_000_000_000)
    assert zero // 1000 == 1487342025_615950 and found["chunks"] > 2
    assert sorted((topic, int(time), float(each["value"])) for topic, time, each in found["messages"]) == sorted(
        ("/" + row["channel"].replace(".", "/"), zero + round(float(row["time_s"]) * 1e6) * 1000, float(row["value"]))
        for row in export(paddock, *FORD, "--from", 3, "--to", 5))


def test_computed_channels_and_the_engineers_notes_are_in_every_format(paddock, outing, tmp_path):
    (tmp_path / "000001.notes.json").write_text(json.dumps(
        {"format": 1, "driver": "Rui", "marks": [{"at_us": 30_000_000, "text": 'kerb, "hard"'}]}))
    source = *outing, "--math", "Turns[1]=integral(Engine.Speed / 60)", "--signal", "Turns", "--from", 29, "--to", 31
    samples = csv_channels(paddock, *source)
    times, turns = samples["Turns"]
    assert turns == pytest.approx(225 / 60 * times ** 2 / 2, rel=1e-3)
    assert assert_mat_is_like_csv(paddock, *source)["outing"]["driver"] == "Rui"
    details, channels = read_ld(write(paddock, "a.ld", *source))
    assert details["driver"] == "Rui"
    assert_holds(channels["Turns"], times, turns, zero=29)
    messages = read_mcap(write(paddock, "a.mcap", *source))
    assert [content["value"] for topic, _, content in messages if topic == "/Turns"] == list(turns)
    assert [content["message"] for topic, _, content in messages if topic == "/marks"] == ['kerb, "hard"']


def test_the_page_gives_the_same_files_as_the_command_line(paddock, outing, tmp_path):
    stored = shutil.copytree(outing[0], tmp_path / "pit/Car/000001")
    _, watch, _ = serving_pit(paddock, *outing[1:], "--record", tmp_path / "pit")
    name = api(watch, "outings")["outings"][0]["id"]
    for ending in ".ld", ".ldx", ".mat", ".mcap":
        job = api(watch, "export", {"outing": name, "format": ending, "lap": 2})["id"]
        wait_until(lambda: api(watch, f"export?id={job}")["ready"], explain=lambda: api(watch, f"export?id={job}"))
        assert ask(watch, f"api/download?id={job}").content == write(
            paddock, "a" + ending, stored, *outing[1:], "--lap", 2).read_bytes(), ending


def test_the_wide_csv_has_units_only_when_asked(paddock, outing):
    chosen = "--rate", 1, "--signal", "Engine.Water", "--signal", "2ndInverterOnTheLeftHandSide.Count"
    assert list(export(paddock, *outing, *chosen)[0])[1] == "Engine.Water"
    assert list(export(paddock, *outing, *chosen, "--units")[0])[1:] == [
        "Engine.Water [°C]", "2ndInverterOnTheLeftHandSide.Count"]


@pytest.mark.parametrize("ending", ["ld", "mat", "mcap"])
def test_a_failed_export_leaves_the_earlier_file(paddock, tmp_path, ending):
    (tmp_path / "a.log").write_text("".join(f"({tick / 100:.2f}) can0 100#010002000300\n" for tick in range(20_000)))
    output = tmp_path / f"x.{ending}"
    output.write_text("earlier")
    assert "--dbc names" in paddock.run(PIT, "export", tmp_path / "a.log", output, status=1).stderr
    assert "too large" in paddock.run("prlimit", "--fsize=50000", PIT, "export", tmp_path / "a.log", output, "--dbc",
                                      DEMO_DBC, status=1).stderr
    assert list(tmp_path.glob("x.*")) == [output] and output.read_text() == "earlier"
