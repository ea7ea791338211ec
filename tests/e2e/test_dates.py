"""One date for each outing, whatever the clocks say."""
import datetime
import json
import time

import pytest
import scipy.io

from rig import PIT, wait_until
from rig.browser import api, serving_pit
from rig.sensors import DEMO_DBC
from rig.servers import Influx

DAY = 86400


def behind_by(days):
    """What starts a program with its wall clock set back."""
    return ["env", "FAKETIME_DONT_FAKE_MONOTONIC=1", "FAKETIME_FORCE_MONOTONIC_FIX=0", f"FAKETIME=-{days}d",
            "LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1"]


def exported_start(paddock, outing):
    account = paddock.run(PIT, "export", outing, paddock.folder / "a.mat", "--dbc", DEMO_DBC).stderr
    return scipy.io.loadmat(paddock.folder / "a.mat", simplify_cells=True)["outing"]["started"], account


def test_a_car_without_a_clock_takes_the_pits_date_and_else_says_that_it_is_unsure(paddock, tmp_path):
    paddock.car_prefix = behind_by(600)
    car = paddock.car("--can", "demo", "--camera", "none", "--record", tmp_path / "car")
    wait_until(lambda: any(path.stat().st_size for path in tmp_path.glob("car/000001/can-*.log")))
    started, account = exported_start(paddock, tmp_path / "car/000001")
    assert started == pytest.approx(time.time() - 600 * DAY, abs=60) and "by the car's own clock" in account

    pit, _, engineer = serving_pit(paddock, "--record", tmp_path / "pit")
    outing = wait_until(lambda: [each for each in api(engineer, "outings")["outings"] if not each["date_is_unsure"]])[0]
    assert datetime.datetime.fromisoformat(outing["started"]).timestamp() == pytest.approx(time.time(), abs=60)
    pit.wait_for(lambda line: line["sensors"]["frames"] > 100)
    car.stop()
    paddock.car("--camera", "none", "--record", tmp_path / "car")
    wait_until((tmp_path / "car/000002/pit-start.json").exists)
    pit.stop()
    on_stick, account = exported_start(paddock, tmp_path / "car/000001")
    assert on_stick == exported_start(paddock, tmp_path / "pit/Test/000001")[0] and "own clock" not in account


def test_a_feed_goes_by_the_gps_and_an_export_from_the_stick_adds_no_twins(paddock, tmp_path):
    database = Influx(paddock)
    car = paddock.car("--can", "demo", "--gps", "demo", "--camera", "none", "--record", tmp_path / "car")
    wait_until((tmp_path / "car/000001/gps-start.json").exists)
    paddock.pit_prefix = behind_by(9)
    pit = paddock.pit("--record", tmp_path / "pit", "--dbc", DEMO_DBC, "--influx", database.url)
    pit.wait_for(lambda line: line["feeds"]["influx"]["samples"] > 500)
    car.stop()
    pit.stop()

    def stamps():
        return {row["time"] for _, row in database.rows()}

    fed = stamps()
    assert min(fed) / 1e9 == pytest.approx(time.time(), abs=90)
    paddock.run(PIT, "export", tmp_path / "car/000001", "--influx", database.url)
    assert {stamp for stamp in stamps() if min(fed) <= stamp < max(fed) - 1e8} <= fed


def test_a_pit_without_a_clock_takes_the_date_of_the_engineers_browser(paddock, tmp_path):
    paddock.car_prefix, paddock.pit_prefix = behind_by(200), behind_by(100)
    paddock.car("--camera", "none", "--record", tmp_path / "car")
    _, _, engineer = serving_pit(paddock, "--record", tmp_path / "pit")
    wait_until((tmp_path / "car/000001/pit-start.json").exists)
    api(engineer, "clock", {"now_ms": round(time.time() * 1000)})
    files = [tmp_path / outing / "browser-start.json" for outing in ("car/000001", "pit/Test/000001")]
    wait_until(lambda: all(file.exists() and file.stat().st_size for file in files))
    assert files[0].read_bytes() == files[1].read_bytes()
    assert json.loads(files[0].read_text())["started_us"] / 1e6 == pytest.approx(time.time(), abs=60)
