"""Signals, computed channels, alarms and tracks in the live window."""
import json
import re
import time

from rig import wait_until
from rig.media import read_wav, seconds_of_tone
from rig.programs import free_port
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling
from rig.window import AMBER, RED, answer, count_of, open_window


def oil_pressure(paddock, bars):
    """Starts a car that reads these ten times a second. Returns the pit's arguments for an alarm below 2."""
    log, layout = paddock.folder / "oil.log", paddock.folder / "layout.json"
    log.write_text("".join(f"({tick / 10:.6f}) can0 100#{bar:02X}\n" for tick, bar in enumerate(bars)))
    (paddock.folder / "oil.dbc").write_text('BO_ 256 Health: 1 X\n SG_ Oil : 0|8@1+ (1,0) [0|255] "bar" X\n')
    layout.write_text(json.dumps({"format": 1, "dbc": [{"file": "oil.dbc"}],
                                  "tiles": [{"channel": "Health.Oil", "low": 2}]}))
    paddock.car("--can", log, "--record", paddock.folder / "car", "--camera-size", "320x180")
    return "--layout", layout, "--record", paddock.folder / "pit"


def test_a_reading_from_long_ago_is_history_and_no_alarm(paddock, desktop, widgets, tmp_path):
    arguments = oil_pressure(paddock, [1, 0, 1] + [4] * 900)
    time.sleep(4)
    pit = open_window(paddock, desktop, *arguments, "--start")
    past, = pit.wait_for(lambda line: line["sensors"]["past_alarms"])["sensors"]["past_alarms"]
    assert (past["channel"], past["value"]) == ("Health.Oil", "0 bar") and past["at_s"] < 2
    widgets.wait_for_words("Notices", "Health.Oil was 0 bar")
    assert count_of(AMBER, widgets["Notices"]) > 1500
    desktop.keys("q")
    widgets.wait_for_words("Notices", lambda words: "Health.Oil" not in words)
    pit.stop()
    assert not any(line["sensors"]["alarms"] for line in pit.stats)
    events = map(json.loads, (tmp_path / "pit/Test/000001/live-events.jsonl").read_text().splitlines())
    alarm, = (event for event in events if event["event"] == "alarm")
    assert (alarm["channel"], alarm["value"]) == ("Health.Oil", "0 bar")
    assert abs(alarm["at_ms"] / 1000 - past["at_s"]) < 0.002


def test_an_alarm_shows_in_every_view_and_a_replay_has_its_own_values(paddock, desktop, widgets, tmp_path):
    arguments = oil_pressure(paddock, [4] * 90 + [0] * 900)
    pit = open_window(paddock, desktop, *arguments, "--start", "--speaker", tmp_path / "heard.wav")

    pit.wait_for(lambda line: line["sensors"]["alarms"])
    wait_until(lambda: count_of(RED, widgets["Notices"]) > 1500 and count_of(RED, widgets["Gauges"]) > 3000)
    desktop.keys("r")
    widgets.wait_for_words("Notices", "NOW: Health.Oil  0 bar")
    widgets.wait_for_words("Gauges", lambda words: words == "Health.Oil: 4 bar")
    desktop.keys("F2")
    widgets.wait_for_words("Timeline", "received live")
    widgets.wait_for_words("Notices", "NOW: Health.Oil  0 bar")

    def beeps_within(seconds):
        start = len(read_wav(tmp_path / "heard.wav"))
        wait_until(lambda: len(read_wav(tmp_path / "heard.wav")) > start + seconds * 48000)
        return seconds_of_tone(read_wav(tmp_path / "heard.wav")[start:], 2000) > 0

    assert seconds_of_tone(read_wav(tmp_path / "heard.wav"), 2000) > 0
    desktop.keys("q")
    wait_until(lambda: not beeps_within(2))
    assert count_of(RED, widgets["Notices"]) > 1500


def saved_layout(paddock, name="layout.json"):
    file = paddock.folder / "home/.config/pitlink" / name
    return json.loads(file.read_text()) if file.exists() else {}


def test_signals_are_found_limited_together_and_saved(paddock, desktop, widgets):
    paddock.car("--can", "demo", "--camera", "none")
    pit = open_window(paddock, desktop, "--dbc", DEMO_DBC)
    desktop.keys("g")
    desktop.wait_for_window("Signals")
    desktop.do("type", "Health")
    wait_until(lambda: any(re.fullmatch(r"[\d.]+ °C", cell) for cell in widgets["Found channels"].cells))
    desktop.keys("shift+Down", "alt+p")
    wait_until(lambda: "Health.Oil" in widgets["Chosen channels"].cells)
    desktop.enter("alt+v", "70000")
    widgets.wait_for_words("Problems", "never above 70000")
    desktop.enter("alt+v", "0,5")
    pit.wait_for(lambda line: line["sensors"]["alarms"].keys() == {"Health.Water", "Health.Oil"})
    widgets.wait_for_words("Notices", lambda words: words.startswith("Health.Water") and "2 alarms" in words)
    desktop.enter("alt+w", "Engine.Speed > 20000")
    pit.wait_for(lambda line: not line["sensors"]["alarms"])
    assert saved_layout(paddock)["tiles"] == [
        {"channel": f"Health.{name}", "plot": True, "high": 0.5, "when": "Engine.Speed > 20000"}
        for name in ("Water", "Oil")]

    desktop.keys("alt+c")
    desktop.type_line("Top=max(Health.*) +")
    widgets.wait_for_words("Problems", "character 16")
    desktop.type_line("1000")
    wait_until(lambda: any(re.match(r"1\d\d\d", cell) for cell in widgets["Computed channels"].cells))
    assert saved_layout(paddock)["math"] == ["Top=max(Health.*) +1000"]
    widgets["Bus…"].click()
    desktop.wait_for_window("Bus")
    desktop.type_line("can7")
    widgets["On the bus"].click()
    wait_until(lambda: widgets["Frames"].cells.count("unknown") == 3 and "0x102" in widgets["Frames"].cells)


def test_each_car_keeps_a_layout_of_its_own(paddock, desktop, widgets):
    second = f"127.0.0.1:{free_port()}"
    paddock.car("--can", "demo", "--camera", "none", "--name", "One")
    paddock.car("--can", "demo", "--camera", "none", "--name", "../Two", "--listen", second)
    pit = open_window(paddock, desktop, "--dbc", DEMO_DBC, "--signal", "Health.Oil", "--second", second)
    desktop.keys("o")
    pit.wait_for(lambda line: line["link"]["car_name"] == "../Two")
    desktop.keys("g")
    desktop.wait_for_window("Signals")
    desktop.type_line("Chassis.*")
    answer(desktop, "Signals", "Escape")
    widgets.wait_for_words("Gauges", "Chassis.*: ")
    desktop.keys("o")
    widgets.wait_for_words("Gauges", lambda words: re.fullmatch(r"Health.Oil: [\d.]+ bar", words))
    own, = (paddock.folder / "home/.config/pitlink/layouts").glob("*.json")
    assert "Chassis.*" in own.read_text() and not saved_layout(paddock)


def test_a_line_is_drawn_and_undone_and_the_best_lap_survives_a_restart(paddock, desktop, widgets, tmp_path):
    for name, lap_seconds in ("fast", 2), ("slow", 500):
        (tmp_path / name).write_text("".join(circling(tick / 25, tick / 25 / lap_seconds - 0.2) for tick in range(900)))
    car = paddock.car("--gps", tmp_path / "fast", "--camera", "none")
    pit = open_window(paddock, desktop, "--line", CIRCLE_LINE)
    wait_until(lambda: saved_layout(paddock, "tracks.json"))
    widgets["Small map"].drag((0.5, 0.02), (0.5, 0.3))
    drawn = wait_until(lambda: saved_layout(paddock).get("line"))
    desktop.keys("ctrl+z")
    wait_until(lambda: saved_layout(paddock)["line"] != drawn)
    assert list(map(float, saved_layout(paddock)["line"].split(","))) == list(map(float, CIRCLE_LINE.split(",")))
    pit.stop()
    car.stop()

    (tmp_path / "home/.config/pitlink/layout.json").unlink()
    paddock.car("--gps", tmp_path / "slow", "--camera", "none")
    lap = open_window(paddock, desktop).wait_for(lambda line: line["sensors"]["lap"]["best_s"])["sensors"]["lap"]
    assert abs(lap["best_s"] - 2) < 0.01 and lap["last_s"] is None
    widgets.wait_for_words("Small map", "on a saved track")
