"""Review: playing, plots, laps of two outings, notes and exports."""
import json
import os
import re

from rig import wait_until
from rig.media import frame_numbers, read_wav, seconds_of_tone, segments
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling, sentence
from rig.window import answer, open_review, open_window, shown_frame, stored_outing


def test_review_steps_scrubs_plays_with_sound_and_exports(paddock, desktop, widgets, tmp_path):
    stick = tmp_path / "stick"
    stored_outing(stick / "pitlink/000001")
    open_review(paddock, desktop, stick, "--speaker", tmp_path / "heard.wav")
    view = widgets["Review picture"]
    for keys, frame in (("End",), 59), (("Left", "Left", "Left"), 56), (("Right",), 57), (("Home",), 0):
        desktop.keys(*keys)
        wait_until(lambda: shown_frame(view) == frame, explain=lambda: shown_frame(view))
    desktop.keys("space")
    wait_until(lambda: shown_frame(view) == 59)
    assert seconds_of_tone(read_wav(tmp_path / "heard.wav"), 500) > 1
    desktop.keys("End")
    widgets["Timeline"].click(0.5, 0.3)
    middle = wait_until(lambda: 25 < (frame := shown_frame(view)) < 35 and frame)
    desktop.keys("i", "e")
    desktop.wait_for_window("Export the chosen range")
    desktop.enter("alt+n", str(tmp_path / "part.mp4"))
    wait_until((tmp_path / "part.mp4").exists)
    assert frame_numbers(tmp_path / "part.mp4") == list(range(middle, 60))


def test_an_export_asks_before_it_replaces_a_file_or_is_cut_short(paddock, desktop, tmp_path):
    outing = stored_outing(tmp_path / "000001")
    earlier = tmp_path / "lap3 1.10.13.mp4"
    earlier.write_text("earlier")
    # The export waits at its draft until somebody reads that.
    os.mkfifo(f"{earlier}.part")
    pit = open_review(paddock, desktop, outing)
    window = desktop.do("getactivewindow")
    desktop.keys("e")
    for key in "Return", "alt+y":
        desktop.wait_for_window("Export")
        desktop.enter("alt+n", str(tmp_path / "lap3 1.10.13"))
        answer(desktop, "Replace the file?", key)
    wait_until(lambda: desktop.do("search", "--name", "Exporting"))
    for key in "Escape", "alt+y":
        assert pit.process.poll() is None
        desktop.do("windowactivate", "--sync", window)
        desktop.keys("alt+F4")
        answer(desktop, "Close Pitlink?", key)
    with open(f"{earlier}.part", "rb") as draft:
        draft.read()
    assert pit.process.wait(30) == 0 and earlier.read_text() == "earlier"


def test_an_older_outing_is_fetched_from_the_list(paddock, desktop, widgets, tmp_path):
    old = stored_outing(tmp_path / "car/000001")
    (old / "manifest.json").write_text(json.dumps({"format": 1, "id": "01", "started": "2020-01-01T00:00:00Z"}))
    (tmp_path / "car/held-by-pit.txt").write_text("000001 01")
    paddock.car("--record", tmp_path / "car")
    pit = open_window(paddock, desktop, "--record", tmp_path / "pit")
    desktop.keys("F2")
    pit.wait_for(lambda line: line["copy"]["whole"])
    pit.wait_for(lambda line: line["copy"]["whole"])
    widgets["Outing list"].cell("Test, outing 1").click()
    desktop.keys("alt+f")
    wait_until(lambda: len(segments(tmp_path / "pit/Test/000001")) == len(segments(old)))


def outing_with_laps(folder, lap_seconds, spike_at=None):
    """Its laps start 0.3 s in. Engine.Speed counts the milliseconds, but for one spike."""
    stored_outing(folder)
    manifest = json.loads((folder / "manifest.json").read_text())
    (folder / "manifest.json").write_text(json.dumps({**manifest, "id": folder.name}))
    (folder / "gps-0001.nmea").write_text("".join(
        sentence(f"PPLKT,{tick / 50:.6f}") + circling(tick / 50, (tick / 50 - 0.3) / lap_seconds)
        for tick in range(200)))
    speeds = [60_000 if tick == spike_at else tick for tick in range(4000)]
    (folder / "can-0001.log").write_text("".join(
        f"({tick / 1000:.6f}) can0 100#{speed.to_bytes(2, 'little').hex()}64000000\n"
        for tick, speed in enumerate(speeds)))
    return folder


DATA_ARGUMENTS = "--line", CIRCLE_LINE, "--dbc", DEMO_DBC, "--signal", "Engine.Speed"


def value_at_cursor(widgets):
    return float(found[1]) if (found := re.match(r"Engine.Speed: (\d+)", widgets.words("Plot 1"))) else -1


def choose_channel(desktop, widgets, button, name):
    widgets[button].click()
    desktop.wait_for_window("Choose channels")
    desktop.type_line(name)
    desktop.wait_for_window("Pitlink")


def test_plots_zoom_measure_and_move_the_video_and_so_does_the_map(paddock, desktop, widgets, tmp_path):
    open_review(paddock, desktop, outing_with_laps(tmp_path / "000001", 1.6, spike_at=3001), *DATA_ARGUMENTS)
    widgets.wait_for_words("Plot 1", "min 0  max 60000")
    plot = widgets["Plot 1"]
    height = plot.box[3]
    assert (plot.pixels()[height // 4:height // 2] == (0x0F, 0x56, 0xB3)).all(axis=2).any(), "the spike is drawn"
    plot.click()
    wait_until(lambda: 1900 < value_at_cursor(widgets) < 2100 and 28 <= shown_frame(widgets["Review picture"]) <= 31)
    desktop.do("click", "--repeat", 5, 4)
    zoomed = widgets.wait_for_words("Axis", lambda words: re.match(r"0:01\.5\d+ to 0:02\.[45]", words))
    plot.drag((0.3, 0.5), (0.6, 0.5), button=3)
    widgets.wait_for_words("Axis", lambda words: words < zoomed)
    desktop.do("keydown", "shift")
    plot.drag((0.3, 0.5), (0.6, 0.5))
    desktop.do("keyup", "shift")

    def is_of_the_range(words):
        least, most, mean = map(float, re.search(r"min (\S+)  max (\S+)  mean (\S+)", words).groups())
        return 250 < most - least < 400 and abs(mean - (least + most) / 2) <= 1

    widgets.wait_for_words("Plot 1", is_of_the_range)
    desktop.keys("x", "Home", "j", "x", "d")
    widgets.wait_for_words("Axis", "0:00.300 to 0:01.900 by distance")
    choose_channel(desktop, widgets, "Add to plot 1", "Throttle")
    widgets.wait_for_words("Plot 1", "Engine.Throttle: 10.0 %")
    widgets["XY"].click()
    choose_channel(desktop, widgets, "X", "Throttle")
    choose_channel(desktop, widgets, "Y", "Engine.Speed")
    widgets.wait_for_words("XY plot", lambda words: words in ("1599 samples", "1600 samples", "1601 samples"))
    widgets["Map"].click()
    choose_channel(desktop, widgets, "Colour", "Engine.Speed")
    widgets["Large map"].click(0.5, 0.05)
    wait_until(lambda: 650 < value_at_cursor(widgets) < 750, explain=lambda: widgets.words("Plot 1"))


def test_laps_of_two_outings_are_compared_and_notes_leave_their_files_alone(paddock, desktop, widgets, tmp_path):
    outings = [outing_with_laps(tmp_path / "car" / name, lap) for name, lap in (("000001", 1.2), ("000002", 1.6))]
    files = {file: file.read_bytes() for outing in outings for file in outing.iterdir()}
    open_review(paddock, desktop, tmp_path / "car", *DATA_ARGUMENTS)
    size = desktop.size()
    first = wait_until(lambda: next((row for row in widgets["Outing list"].children if "0:01.20" in row.name), None))
    first.click()
    widgets["Notes…"].click()
    desktop.wait_for_window("Driver and notes")
    desktop.type_line("Ana <i>")
    wait_until(lambda: first.name.endswith("Ana <i>, 0:04 long, best 0:01.20"), explain=lambda: first.name)
    widgets["Outing list"].children[0].click()
    wait_until(lambda: "0:01.60" in widgets["Lap times"].cells)
    desktop.keys("j", *["Right"] * 12)
    widgets.choose("Compare", first.name.split("\n")[0], "Lap 2")
    widgets.wait_for_words("Compared picture", "Lap 2, Ana <i>")
    # Half way round, at 1.07 s, and so 2.07 s into the faster outing.
    widgets.wait_for_words("Time lost", "+0.19 s")
    wait_until(lambda: [shown_frame(widgets[f"{name} picture"]) for name in ("Review", "Compared")] == [16, 31])
    assert re.match(r"Engine.Speed: 10\d\d rpm, other 20\d\d", widgets.words("Plot 1"))
    desktop.keys("c")
    widgets.wait_for_words("Compared picture", lambda words: "Lap 2" in words and "Ana" not in words)
    widgets.choose("Compare", "No comparison")
    wait_until(lambda: not widgets.find("Compared picture"))
    assert desktop.size() == size

    desktop.keys("m")
    desktop.wait_for_window("Mark")
    desktop.type_line("early apex")
    desktop.wait_for_window("Pitlink")
    desktop.keys("End")
    widgets["Events"].click()
    widgets["Marks and alarms"].cell("early apex").click()
    widgets.wait_for_words("Review picture", "Mark: early apex")
    assert "early apex" in (tmp_path / "car/000002/notes.json").read_text()
    assert {file: file.read_bytes() for file in files} == files
