"""An outing keeps its meaning, whatever becomes of the pit's layout and wherever it is opened."""
import json
import shutil

import pytest

from rig import DATA, PIT, wait_until
from rig.browser import api, serving_pit
from rig.outings import (DEMO_TEXT, HALVED_TEXT, downloaded, exported, first_water, listed, move_to_laptop,
                         recorded_layouts, values_in)
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling
from rig.stick import Stick


def start_car(paddock, record="car", *more):
    return paddock.car("--can", "demo", "--camera", "none", "--record", paddock.folder / record, *more)


def wait_for_layout(outing, count=1):
    """And for some frames."""
    wait_until(lambda: len(recorded_layouts(outing)) >= count and any(
        path.stat().st_size > 2000 for path in outing.glob("can-*.log")))


def test_a_new_dbc_file_applies_to_the_outing_under_way_and_to_no_earlier_one(paddock, tmp_path):
    car = start_car(paddock)
    pit, _, engineer = serving_pit(paddock, "--record", tmp_path / "pit")
    pit.wait_for_link("up")
    api(engineer, "dbc?name=car.dbc", DEMO_TEXT.encode())
    wait_for_layout(tmp_path / "car/000001")
    car.stop()
    pit.wait_for_link("lost")
    # The pit cannot know whether the car is off, or out of range.
    assert api(engineer, "dbc?name=car.dbc", HALVED_TEXT.encode())["files"] == ["car.dbc"]
    start_car(paddock)
    wait_for_layout(tmp_path / "car/000002", 1)
    wait_until(lambda: first_water(paddock, tmp_path / "car/000002") == 46)
    assert round(values_in(downloaded(engineer, listed(engineer, "Test, outing 1")).decode())[0]) == 92
    api(engineer, "remove-dbc", {"name": "car.dbc"})
    wait_until(lambda: recorded_layouts(tmp_path / "car/000002")[-1]["dbc"] == [])
    assert [first_water(paddock, tmp_path / outing) for outing in ("car/000001", "pit/Test/000001")] == [92, 92]


def test_two_cars_each_keep_their_own_file_of_one_name(paddock, tmp_path):
    pit, _, engineer = serving_pit(paddock, "--record", tmp_path / "pit")
    for name, text in ("A", DEMO_TEXT), ("B", HALVED_TEXT):
        car = start_car(paddock, name, "--name", name)
        pit.wait_for(lambda line: line["link"]["car_name"] == name)
        api(engineer, "dbc?name=car.dbc", text.encode())
        pit.wait_for(lambda line: round(line["sensors"]["values"].get("Health.Water", 0) / 46) == 1 + (name == "A"))
        car.stop()
    api(engineer, "remove-dbc", {"name": "car.dbc"})
    pit.stop()
    start_car(paddock, "A", "--name", "A")
    pit, _, _ = serving_pit(paddock)
    pit.wait_for(lambda line: line["sensors"]["values"].get("Health.Water", 0) > 85)
    assert first_water(paddock, tmp_path / "pit/A/000001") == 92


def test_an_outing_with_no_pit_in_reach_has_the_last_layout_and_a_blank_laptop_takes_it(paddock, tmp_path):
    car = start_car(paddock)
    pit = paddock.pit("--dbc", DEMO_DBC, "--math", "Hot=Health.Water*2")
    wait_until(lambda: recorded_layouts(tmp_path / "car/last-layout"))
    pit.stop()
    car.kill()
    start_car(paddock)
    wait_for_layout(tmp_path / "car/000002")
    text, account = exported(paddock, tmp_path / "car/000002")
    assert values_in(text, "Hot")[0] == 2 * values_in(text)[0] and "was recorded with the outing" in account

    script = paddock.pit("--signal", "GPS.Speed", "--record", tmp_path / "script", "--copy", "none")
    wait_until(lambda: list(tmp_path.glob("script/Test/000002/live-layout-0001.json")))
    script.stop()
    home = move_to_laptop(paddock, "mate")
    mate, _, _ = serving_pit(paddock)
    mate.wait_for(lambda line: "Hot" in line["sensors"]["values"])
    mate.stop()
    assert json.loads((home / ".config/pitlink/layout.json").read_text())["math"] == ["Hot=Health.Water*2"]
    assert len(recorded_layouts(tmp_path / "car/000002")) == 1

    # What the team-mate only took is no reason to undo the engineer's next change.
    engineer = paddock.pit("--dbc", DEMO_DBC, "--math", "Cold=Health.Water/2")
    wait_for_layout(tmp_path / "car/000002", 2)
    engineer.stop()
    serving_pit(paddock)[0].wait_for(lambda line: "Cold" in line["sensors"]["values"])
    assert len(recorded_layouts(tmp_path / "car/000002")) == 2


def test_the_pit_the_stick_and_a_pack_agree_in_a_blank_profile(paddock, tmp_path):
    (tmp_path / "laps.nmea").write_text("".join(circling(step / 10, step / 30 - 0.2) for step in range(600)))
    settings = tmp_path / "home/.config/pitlink"
    settings.mkdir(parents=True)
    # The lines are those of a saved track, and not the layout's.
    (settings / "tracks.json").write_text(json.dumps({"format": 1, "tracks": [{"name": "O", "line": CIRCLE_LINE}]}))
    car = start_car(paddock, "car", "--gps", tmp_path / "laps.nmea", "--name", "Ação")
    pit, _, engineer = serving_pit(paddock, "--record", tmp_path / "pit", "--dbc", DEMO_DBC,
                                   "--math", "Heat=per_lap(integral(Health.Water))")
    pit.wait_for(lambda line: line["sensors"]["lap"]["number"] >= 3)
    car.stop()
    pit.stop()
    paddock.car("--record", tmp_path / "car", "--name", "Ação", "--camera", "none")
    paddock.fetch()
    (tmp_path / "packs").mkdir()
    pack = tmp_path / "packs/day.zip"
    paddock.run(PIT, "pack", tmp_path / "pit/Ação/000001", pack)

    answers = []
    for number, (root, outing) in enumerate([("pit", "pit/Ação/000001"), ("car", "car/000001"), ("packs", pack)]):
        move_to_laptop(paddock, f"blank{number}")
        text, _ = exported(paddock, tmp_path / outing)
        laps = [float(line.split()[1]) for line in paddock.run(PIT, "laps", tmp_path / outing).stdout.splitlines()]
        paddock.port += 1
        pit, watch, _ = serving_pit(paddock, "--record", tmp_path / root)
        on_page = listed(watch, "Ação, outing 1")
        assert downloaded(watch, on_page).decode() == text
        assert [round(lap["time_s"], 3) for lap in api(watch, f"outing?id={on_page}")["laps"]] == laps
        pit.stop()
        answers.append((text, laps))
    assert answers[0] == answers[1] == answers[2]
    assert answers[0][1][:2] == [3, 3] and max(values_in(answers[0][0], "Heat")) == pytest.approx(3 * 92, rel=0.1)


def recorded_outings(paddock, tmp_path):
    """Two, with the demo's DBC file."""
    for number in 1, 2:
        car = start_car(paddock)
        pit = paddock.pit("--dbc", DEMO_DBC)
        wait_for_layout(tmp_path / f"car/00000{number}")
        pit.stop()
        car.stop()
    (tmp_path / "halved.dbc").write_text(HALVED_TEXT)
    return tmp_path / "car/000001", tmp_path / "car/000002"


def test_an_option_overrides_it_and_a_correction_can_be_taken_back(paddock, tmp_path):
    first, second = recorded_outings(paddock, tmp_path)
    recorded = {path.name: path.read_bytes() for path in first.iterdir()}
    text, account = exported(paddock, first, "--dbc", tmp_path / "halved.dbc")
    assert round(values_in(text)[0]) == 46 and "--dbc overrides the outing's own DBC files" in account
    assert first_water(paddock, first) == 92
    assert "it now has halved.dbc" in paddock.run(PIT, "layout", first, "--dbc", tmp_path / "halved.dbc").stdout
    (tmp_path / "halved.dbc").unlink()
    assert [first_water(paddock, outing) for outing in (first, second)] == [46, 92]
    assert recorded.items() <= {path.name: path.read_bytes() for path in first.iterdir()}.items()
    paddock.run(PIT, "layout", tmp_path / "car", "--restore")
    assert first_water(paddock, first) == 92


def test_the_page_corrects_chosen_outings_and_leaves_the_car_alone(paddock, tmp_path):
    first, second = recorded_outings(paddock, tmp_path)
    _, _, engineer = serving_pit(paddock, "--record", tmp_path / "car")
    one, two = (listed(engineer, f"Test, outing {number}") for number in (1, 2))
    assert api(engineer, f"dbc?name=demo.dbc&outing={one}", HALVED_TEXT.encode())["changed"]
    assert [first_water(paddock, outing) for outing in (first, second)] == [46, 92]
    api(engineer, f"correct-dbc?outing={one}", {"outings": [two]})
    assert not api(engineer, f"restore-layout?outing={one}", {})["changed"]
    assert [first_water(paddock, outing) for outing in (first, second)] == [92, 46]
    assert api(engineer, "layout")["files"] == []
    (tmp_path / "page.zip").write_bytes(downloaded(engineer, two, ".zip"))
    assert first_water(paddock, tmp_path / "page.zip") == 46


@pytest.mark.data
def test_a_large_real_dbc_file_reaches_the_stick_whole(paddock, tmp_path):
    dbc, log = DATA / "dbc/opendbc_ford_lincoln_base_pt.dbc", DATA / "canlog/ford_fusion_30_to_80kmh.log"
    car = paddock.car("--can", log, "--record", tmp_path / "car")
    paddock.pit("--dbc", dbc)
    wait_for_layout(tmp_path / "car/000001")
    car.stop()
    assert exported(paddock, tmp_path / "car/000001")[0] == exported(paddock, tmp_path / "car/000001", "--dbc", dbc)[0]


@pytest.mark.root
def test_a_full_disk_leaves_the_old_layout_and_what_cannot_be_pinned_is_packed(paddock, tmp_path):
    first, _ = recorded_outings(paddock, tmp_path)
    stick = Stick(tmp_path, 8)
    stick.plug_in()
    try:
        outing = shutil.copytree(first, stick.path / "000001")
        old = shutil.copytree(first, stick.path / "000002", ignore=shutil.ignore_patterns("layout-*", "dbc-*"))
        with open(stick.path / "filler", "wb", buffering=0) as filler, pytest.raises(OSError):
            while True:
                filler.write(bytes(1024))
        refusal = paddock.run(PIT, "layout", outing, "--dbc", tmp_path / "halved.dbc", status=1).stderr
        assert "no space" in refusal and first_water(paddock, outing) == 92

        (tmp_path / "home/.config/pitlink").mkdir(parents=True, exist_ok=True)
        (tmp_path / "home/.config/pitlink/layout.json").write_text(
            json.dumps({"format": 1, "dbc": [{"file": str(tmp_path / "halved.dbc")}]}))
        assert "could not be pinned" in exported(paddock, old)[1]
        paddock.run(PIT, "pack", old, tmp_path / "old.zip")
    finally:
        stick.pull_out()
    move_to_laptop(paddock, "blank")
    text, account = exported(paddock, tmp_path / "old.zip")
    assert round(values_in(text)[0]) == 46 and "not recorded with the outing" in account
