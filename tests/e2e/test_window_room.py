"""Review's list: the room that is left, and removing outings."""
from rig import wait_until
from rig.window import answer, open_window


def test_a_copied_outing_plays_after_a_log_and_can_be_removed_at_both_ends(paddock, desktop, widgets, tmp_path):
    def start_car():
        return paddock.car("--camera-size", "320x180", "--record", tmp_path / "car")

    car = start_car()
    wait_until(lambda: any(path.stat().st_size > 20_000 for path in tmp_path.glob("car/000001/*.mkv")))
    car.stop()
    start_car()
    pit = open_window(paddock, desktop, "--record", tmp_path / "pit")
    wait_until((tmp_path / "pit/Test/000001/cam1-0001.mkv").exists)
    pit.wait_for(lambda line: line["copy"]["whole"])
    desktop.keys("F2")
    wait_until(lambda: any(name.startswith("Room: pit") and ", car " in name for name in widgets.names()))

    (tmp_path / "a.log").write_text("(1.0) can0 100#00\n")
    widgets["File…"].click()
    desktop.wait_for_window("Open a pack, or a CAN or GPS log")
    desktop.enter("alt+n", str(tmp_path / "a.log"))
    desktop.wait_for_window("Pitlink")
    widgets["Outing list"].cell("Test, outing 1").click()
    wait_until(lambda: "NOTHING" not in widgets.words("Review picture").upper())
    widgets.choose("Remove…", "From the pit…")
    answer(desktop, "Remove the outing?", "alt+y")
    wait_until(lambda: not (tmp_path / "pit/Test/000001").exists())
    assert (tmp_path / "car/000001").exists()
    widgets["Outing list"].cell("Test, outing 1").click()
    widgets.choose("Remove…", "From the car…")
    answer(desktop, "Remove the outing?", "alt+y")
    wait_until(lambda: not (tmp_path / "car/000001").exists())
