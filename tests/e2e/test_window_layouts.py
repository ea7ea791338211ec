"""An outing's own layout in the window, and Speak while the disk stalls."""
import json
import shutil

import pytest

from rig import PIT, ROOT, wait_until
from rig.outings import HALVED_TEXT, first_water, move_to_laptop
from rig.sensors import CIRCLE_LINE, DEMO_DBC
from rig.stick import Stick
from rig.window import answer, open_review, open_window, wait_for_applied


@pytest.fixture
def outings(paddock, tmp_path):
    """Two of one car, with the demo's DBC file and a line. The home folder is blank afterwards."""
    config = tmp_path / "home/.config/pitlink"
    config.mkdir(parents=True)
    (config / "layout.json").write_text(json.dumps({
        "format": 1, "dbc": [{"file": str(DEMO_DBC)}], "line": CIRCLE_LINE, "tiles": [{"channel": "Health.Water"}]}))
    for name in "000001", "000002":
        shutil.copytree(ROOT / "tests/stored/0.2.0/car/000001", tmp_path / "outings" / name)
    paddock.run(PIT, "layout", tmp_path / "outings")
    move_to_laptop(paddock, "blank")
    return tmp_path / "outings"


def test_a_dbc_file_is_corrected_for_chosen_outings_and_taken_back(paddock, desktop, widgets, outings, tmp_path):
    (tmp_path / "demo.dbc").write_text(HALVED_TEXT)
    open_review(paddock, desktop, outings)
    desktop.keys("End")
    widgets.wait_for_words("Gauges", "Water: 9")
    desktop.keys("g")
    desktop.wait_for_window("Signals")
    desktop.keys("alt+l")
    desktop.wait_for_window("Load DBC files")
    desktop.enter("alt+n", str(tmp_path / "demo.dbc"))
    widgets.wait_for_words("Gauges", "Water: 4")
    wait_until(lambda: [first_water(paddock, outings / name) for name in ("000001", "000002")] == [92, 46])
    widgets["For other outings…"].click()
    widgets["Outings to correct"].cell("FST 05, outing 1").click()
    widgets["Correct"].click()
    desktop.wait_for_window("Signals")
    widgets["Return to recorded…"].click()
    answer(desktop, "Return to what was recorded?", "alt+y")
    wait_until(lambda: [first_water(paddock, outings / name) for name in ("000001", "000002")] == [46, 92])
    assert not (tmp_path / "blank/.config/pitlink/layout.json").exists()


def test_a_pack_is_made_in_the_window_and_opens_in_another(paddock, desktop, widgets, outings, tmp_path):
    pit = open_review(paddock, desktop, outings / "000001")
    desktop.keys("e")
    desktop.wait_for_window("Export")
    desktop.enter("alt+n", str(tmp_path / "run.zip"))
    wait_until((tmp_path / "run.zip").exists)
    pit.stop()
    shutil.rmtree(outings)
    open_review(paddock, desktop, tmp_path / "run.zip")
    wait_until(lambda: any("best 0:07.00" in cell for cell in widgets["Outing list"].cells))
    widgets.wait_for_words("Gauges", "Water")
    desktop.keys("End")
    widgets.wait_for_words("Gauges", "Water: 9")


@pytest.mark.root
def test_speak_works_while_the_disk_is_stalled_and_all_is_saved_afterwards(paddock, desktop, widgets, tmp_path):
    disk = Stick(tmp_path, 400)
    disk.plug_in()
    try:
        paddock.env["HOME"] = str(disk.path)
        paddock.car("--can", "demo", "--camera-size", "320x180")
        pit = open_window(paddock, desktop, "--start", "--mic", "demo", "--record", disk.path / "pit",
                          "--dbc", DEMO_DBC)
        pit.wait_for_pictures(30)
        paddock.run("fsfreeze", "-f", disk.path)
        desktop.keys("d", "g")
        desktop.wait_for_window("Signals")
        desktop.type_line("Health.Water")
        answer(desktop, "Signals", "Escape")
        widgets.choose("View", "Dark")
        desktop.keys("s", "r", "F5")
        wait_for_applied(pit, running=False)
        desktop.do("keydown", "space")
        pit.wait_for(lambda line: line["radio"]["speaking"] and line["car"]["call_heard_ms"] > 0)
        paddock.run("fsfreeze", "-u", disk.path)
        pit.stop()
        config = disk.path / ".config/pitlink"
        assert "Health.Water" in (config / "layout.json").read_text() and "overlay=true" in (
            config / "pit.ini").read_text() and json.loads((config / "window.json").read_text())["dark"]
    finally:
        disk.pull_out()
