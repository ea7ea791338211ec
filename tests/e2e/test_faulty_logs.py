"""Logs as real buses and loggers make them. The inputs in tests/faults are made up."""
import csv
import datetime
import io

import numpy as np
import pytest

from rig import PIT, ROOT
from rig.formats import read_ld

FAULTS = ROOT / "tests/faults"


def run_export(paddock, fault, *options, output="o.csv", status=0):
    folder = FAULTS / fault
    log = next(path for path in sorted(folder.glob("a.*")) if path.suffix != ".dbc")
    dbc = ["--dbc", folder / "a.dbc"] if (folder / "a.dbc").exists() else []
    return paddock.run(PIT, "export", log, paddock.folder / output, *dbc, *options, status=status).stderr


def channels_of(paddock, fault, *math):
    """Each channel's times and values, and the account."""
    account = run_export(paddock, fault, *(f"--math={each}" for each in math))
    found = {}
    for row in csv.DictReader(io.StringIO((paddock.folder / "o.csv").read_text())):
        found.setdefault(row["channel"], []).append((float(row["time_s"]), float(row["value"])))
    return {name: np.array(samples).T for name, samples in found.items()}, account


def test_a_battery_with_irregular_pages_and_thermistors_that_never_come(paddock):
    found, account = channels_of(paddock, "battery", "Low=min(Cells.Volts*)", "Hot=max(Temps.Temp*)",
                                 "All=sum(Temps.Temp*)", "Two=count(Temps.Temp0* !Temp03 !*4 !*5 !*6 !*7 !*8 !*9)")
    assert list(found["Low"][:, found["Low"][1].argmin()]) == pytest.approx([33.25, 2.9])
    assert list(found["Hot"][:, found["Hot"][1].argmax()]) == pytest.approx([42.1, 61.5])
    assert "Hot has 12 of 18 channels; 6 never came" in account and "All is short, with 12 of 18" in account
    assert found["All"][1].min() > 12 * 25 and set(found["Two"][1]) == {2} and "Low has" not in account


def test_slow_pages_leave_no_empty_cells_in_a_table(paddock):
    run_export(paddock, "battery", "--rate", 1, "--signal", "Cells.Volts*")
    rows = (paddock.folder / "o.csv").read_text().splitlines()[5:]
    assert len(rows) > 50 and all("" not in row.split(",") for row in rows)


def test_a_value_at_its_limit_is_not_past_it(paddock):
    found, _ = channels_of(paddock, "alarm-at-exact-limit", "A=Pack.Volts>12.6", "B=max(Pack.*)==12.6")
    assert set(found["A"][1]) == {0} and set(found["B"][1]) == {1}


def test_bursts_are_no_gaps_and_a_late_frame_is_no_spike(paddock):
    found, account = channels_of(paddock, "integral-of-bursts", "P=Engine.Speed*Pack.Volts", "E=integral(P)")
    assert found["E"][1][-1] == pytest.approx(200_000, rel=0.01) and "lacks" not in account
    found, _ = channels_of(paddock, "rate-after-late-frame", "R=rate(Engine.Speed)", "A=smooth(R,0.5)")
    assert found["A"][1] == pytest.approx(1000, rel=0.03) and found["R"][1].max() < 1010


def test_each_bus_has_its_own_clock(paddock):
    found, account = channels_of(paddock, "two-buses-two-clocks")
    assert all(0.95 < np.ptp(times) <= 1 and times[0] < 0.02 for times, _ in found.values()) and len(found) == 2
    assert "warning: the clocks of the buses differ" in account


def test_stamps_that_stand_still(paddock, tmp_path):
    found, account = channels_of(paddock, "savvycan-frozen-stamps")
    assert found["Engine.Speed"][0] == pytest.approx(np.arange(100) / 1000) and "1 ms apart" in account
    (tmp_path / "coarse.log").write_text("".join(f"({100 + tick // 100}.0) can0 100#0100\n" for tick in range(301)))
    account = paddock.run(PIT, "export", tmp_path / "coarse.log", tmp_path / "o.csv",
                          "--dbc", FAULTS / "savvycan-frozen-stamps/a.dbc").stderr
    times = [float(row["time_s"]) for row in csv.DictReader((tmp_path / "o.csv").open())]
    assert times == pytest.approx(np.arange(301) / 100) and "spread evenly" in account


@pytest.mark.parametrize("fault, channel, values, words", [
    ("asc-name-looks-like-hex", "DCDC.Volts", [12.6, 12.7, 12.8], "exported 6 samples"),
    ("blf-fd-data-shorter-than-length", "Engine.Speed", [1000, 1001, 1002], "exported 3 samples"),
    ("savvycan-fd-cut-to-8-bytes", "Engine.Speed", [1000, 1001, 1002], "warning: the file has only the first 8 bytes")])
def test_frames_that_are_written_in_an_unusual_way(paddock, fault, channel, values, words):
    found, account = channels_of(paddock, fault)
    assert list(found[channel][1][:3]) == values and words in account


@pytest.mark.parametrize("fault, cause", [("savvycan-spreadsheet-exponent", "a spreadsheet has rounded"),
                                          ("ubx-without-pvt-called-empty", "switch NAV-PVT on")])
def test_a_refusal_names_its_cause(paddock, fault, cause):
    assert cause in run_export(paddock, fault, status=1)


def test_an_asc_file_is_dated_by_its_trigger_block(paddock):
    run_export(paddock, "asc-date-of-conversion", output="o.ld")
    day = (paddock.folder / "o.ld").read_bytes()[0x5E:0x68].decode()
    assert datetime.datetime.strptime(day, "%d/%m/%Y").date() == datetime.date(2026, 6, 16)


def test_an_ld_file_has_jittered_samples_and_short_events_and_keeps_an_edited_ldx(paddock, tmp_path):
    found, _ = channels_of(paddock, "ld-drops-jittered-samples")
    (tmp_path / "o.ldx").write_text("moved by hand")
    run_export(paddock, "ld-drops-jittered-samples", output="o.ld")
    speed = read_ld(tmp_path / "o.ld")[1]["Engine.Speed"]
    assert set(speed.values) == set(found["Engine.Speed"][1]) and len(set(speed.values)) == 500 and speed.rate == 100
    assert (tmp_path / "o.ldx.old").read_text() == "moved by hand"

    frames = [(second, 0) for second in range(10)] + [(4.31, 7), (4.33, 0)]
    (tmp_path / "event.log").write_text("".join(f"({at:.6f}) can0 100#{value:02X}00\n" for at, value in sorted(frames)))
    paddock.run(PIT, "export", tmp_path / "event.log", tmp_path / "e.ld",
                "--dbc", FAULTS / "ld-drops-jittered-samples/a.dbc")
    speed = read_ld(tmp_path / "e.ld")[1]["Engine.Speed"]
    assert np.flatnonzero(speed.values == 7) / speed.rate == pytest.approx([4.31], abs=0.04)


def test_laps_both_ways_round(paddock):
    lines = paddock.run(PIT, "laps", FAULTS / "laps-other-direction/a.nmea",
                        "--line", "48,11.00059070,48,11.00075180").stdout.splitlines()
    assert [line.split()[0] for line in lines] == list("123456")
    assert [line.split()[-1] for line in lines] == ["anticlockwise"] * 3 + ["clockwise"] * 3
