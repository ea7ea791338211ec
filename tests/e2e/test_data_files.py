"""Export and laps, against other programs' results on public data."""
import collections
import json
import logging
import math
import random

import canmatrix
import canmatrix.formats
import pytest

from rig import DATA, PIT
from rig.sensors import DEMO_DBC, export, sentence

KART, KART_LINE = DATA / "nmea/kart_orlando_2laps.nmea", "28.41270817,-81.37973266,28.41273039,-81.37957049"
logging.getLogger("canmatrix").setLevel(logging.ERROR)


def decode(frame, data):
    """canmatrix follows only one of a message's independent multiplexers. The format selects by each."""
    if not frame.is_complex_multiplexed:
        return frame.decode(data)
    every = frame.unpack(data)

    def selected(signal):
        selector = every.get(signal.muxer_for_signal)
        return not selector or (signal.multiplexer_value_in_range(selector.raw_value) and selected(selector.signal))

    chosen = {name: decoded for name, decoded in every.items() if selected(decoded.signal)}
    assert frame.decode(data).keys() <= chosen.keys()
    return chosen


def assert_like_canmatrix(paddock, dbc, matrix, frames):
    """`frames` are pairs of canmatrix's message and data."""
    (paddock.folder / "frames.log").write_text("".join(
        f"({number}.0) can0 {frame.arbitration_id.id:0{8 if frame.arbitration_id.extended else 3}X}"
        f"#{'#0' * (len(data) > 8)}{data.hex()}\n" for number, (frame, data) in enumerate(frames)))
    ours = collections.defaultdict(dict)
    for row in export(paddock, paddock.folder / "frames.log", "--dbc", dbc):
        ours[round(float(row["time_s"]))][row["channel"]] = float(row["value"]), row["unit"].lstrip("'")
    for number, (frame, data) in enumerate(frames):
        theirs = {f"{frame.name}.{name}": decoded for name, decoded in decode(frame, data).items()}
        assert ours[number].keys() == theirs.keys(), (frame.name, data.hex())
        for name, decoded in theirs.items():
            value, unit = ours[number][name]
            assert unit == decoded.signal.unit
            assert math.isclose(value, decoded.phys_value, rel_tol=1e-12, abs_tol=1e-12) or (
                math.isnan(value) and math.isnan(decoded.phys_value)), (name, data.hex())


def load(dbc):
    return canmatrix.formats.loadp_flat(str(dbc), dbcImportEncoding="latin-1" if "cp1252" in dbc.name else "utf-8")


@pytest.mark.data
def test_every_dbc_decodes_random_frames_as_canmatrix_does(paddock):
    dice = random.Random(1)
    files = sorted((DATA / "dbc").glob("*.dbc"))
    assert len(files) >= 10
    for dbc in files:
        matrix = load(dbc)
        messages = [frame for frame in matrix.frames if frame.signals and frame.size]
        # Small bytes reach the multiplexers' values.
        frames = [(frame, bytes(dice.choice((dice.randrange(256), dice.randrange(6), 0)) for _ in range(frame.size)))
                  for frame in messages for _ in range(max(1500 // len(messages), 5))]
        if frames:
            assert_like_canmatrix(paddock, dbc, matrix, frames)


@pytest.mark.data
def test_a_road_cars_log_decodes_as_canmatrix_does(paddock):
    dbc, log = DATA / "dbc/opendbc_ford_lincoln_base_pt.dbc", DATA / "canlog/ford_fusion_30_to_80kmh.log"
    matrix = load(dbc)
    messages = {frame.arbitration_id.id: frame for frame in matrix.frames}
    lines = {tuple(line.split()[2].split("#")): None for line in log.read_text().splitlines()}
    assert_like_canmatrix(paddock, dbc, matrix, [(messages[int(number, 16)], bytes.fromhex(data))
                                                 for number, data in lines if int(number, 16) in messages])
    name = "EngVehicleSpThrottle2.Veh_V_ActlEng"
    speeds = [float(row[name]) for row in export(paddock, log, "--dbc", dbc, "--rate", 10) if row[name]]
    assert len(speeds) == 208 and min(speeds) < 40 and max(speeds) > 60


@pytest.mark.data
@pytest.mark.parametrize("name, more", [("neo-m8n", 1), ("mt3339", 0), ("garmin-geko201", 17)])
def test_positions_are_those_of_gpsd(paddock, name, more):
    """gpsd never reports the u-blox's unfinished last second, nor the Geko's GGA once its RMC is void."""
    log = DATA / f"nmea/gpsd_{name}.log"
    reports = [json.loads(line) for line in log.with_suffix(".log.chk").read_text().splitlines() if '"TPV"' in line]
    rows = export(paddock, log)
    ours = list(zip(*([float(row["value"]) for row in rows if row["channel"] == channel]
                      for channel in ("GPS.Latitude", "GPS.Longitude"))))

    def distinct(places):
        places = [(round(latitude, 8), round(longitude, 8)) for latitude, longitude in places]
        return [place for at, place in enumerate(places) if at == 0 or place != places[at - 1]]

    theirs = distinct((report["lat"], report["lon"]) for report in reports if "lat" in report)
    assert theirs and len(distinct(ours)) == len(theirs) + more
    assert all(math.dist(one, other) < 2e-8 for one, other in zip(distinct(ours), theirs))


@pytest.mark.data
def test_a_karts_lap_is_within_a_tenth_of_the_official_time(paddock):
    laps = [line.split() for line in paddock.run(PIT, "laps", KART, "--line", KART_LINE).stdout.splitlines()]
    print("the kart's laps:", laps)
    assert [lap[0] for lap in laps] == ["1", "2", "3"] and abs(float(laps[1][1]) - 68.807) < 0.1
    times = [float(row["time_s"]) for row in export(paddock, KART, "--line", KART_LINE, "--lap", 2)]
    assert 68 < times[-1] - times[0] < 69


@pytest.mark.parametrize("encoding, ending", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"),
                                              ("cp1252", "\r")])
def test_files_as_people_save_them_give_the_same_values(paddock, tmp_path, encoding, ending):
    texts = {"a.dbc": DEMO_DBC.read_text(), "can.log": "(7.5) can0 102#9803C8006405\n(7.75) can0 100#10270000",
             "gps.log": sentence("GNRMC,120000,A,4830.0,N,00915.0,E,10,,010126,,").strip() + "\n"}
    results = []
    for saved_as in ("utf-8", "\n"), (encoding, ending):
        for name, text in texts.items():
            (tmp_path / name).write_bytes(text.replace("\n", saved_as[1]).encode(saved_as[0]))
        results.append([row for log in ("can.log", "gps.log")
                        for row in export(paddock, tmp_path / log, "--dbc", tmp_path / "a.dbc")])
    assert results[0] == results[1] and len(results[0]) == 8
    assert results[0][0] == {"time_s": "0.000000", "channel": "Health.Water", "value": "92", "unit": "°C"}


def test_what_cannot_be_exported_is_explained_and_leaves_no_file(paddock, tmp_path):
    (tmp_path / "can.log").write_text("(1.0) can0 100#0000\n")
    (tmp_path / "notes.txt").write_text("tyres\n")
    for arguments, words in ((["can.log", "x.csv"], "--dbc names"), (["notes.txt", "x.csv"], "holds no CAN frame"),
                             (["can.log", "x.csv", "--dbc", "notes.txt"], "is no DBC file"),
                             (["can.log", "x.csv", "--dbc", DEMO_DBC, "--signal", "rpm"], 'no channel "rpm"'),
                             (["can.log", "x.mp4"], "only to .csv"), (["gone", "x.csv"], "there is no")):
        paths = [tmp_path / word if "." in str(word) or word == "gone" else word for word in arguments]
        assert words in paddock.run(PIT, "export", *paths, status=1).stderr
    assert not list(tmp_path.glob("x.*"))
    assert "no GPS position" in paddock.run(PIT, "laps", tmp_path / "can.log", status=1).stderr
