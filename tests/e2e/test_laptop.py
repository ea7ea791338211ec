"""The pit on a real laptop: it sleeps, it is busy, it has a sound server, and it shares its name."""
import json
import time

import pytest

from rig import SANITIZED, wait_until
from rig.laptop import Bus, Lid, PipeWire, held_up
from rig.media import probe, read_wav, seconds_of_tone, segments, tone, write_wav
from rig.sensors import numbers_in


def events_in(file, kind):
    return [event for event in map(json.loads, file.read_text().splitlines()) if event["event"] == kind]


@pytest.mark.skipif(SANITIZED, reason="a sanitizer must be the first library")
@pytest.mark.full
def test_nothing_is_thrown_away_after_the_lid_was_closed(paddock, tmp_path):
    bus = tmp_path / "bus.log"
    bus.write_text("".join(f"({number / 50:.6f}) can0 100#{number:016X}\n" for number in range(5000)))
    paddock.car("--mic", "demo", "--can", bus, "--speaker", tmp_path / "earpiece.wav", "--camera-size", "320x180")
    lid = Lid(paddock)
    pit = paddock.pit("--record", tmp_path / "pit", "--mic", "demo", "--speak")
    before = pit.wait_for_pictures(30)
    lid.close_for(pit, 7)
    after = pit.wait_for(lambda line: line["time_s"] > before["time_s"] + 3)
    pit.stop()
    awake_ms = 1000 * (after["time_s"] - before["time_s"])
    assert after["radio"]["driver_heard_ms"] - before["radio"]["driver_heard_ms"] > awake_ms / 2
    assert after["radio"]["call_heard_percent"] > 70
    outing, = (tmp_path / "pit/Test").iterdir()
    recorded = sum(len(probe(path, "-select_streams", "v", "-show_packets")["packets"])
                   for path in segments(outing, "live-"))
    assert pit.stats[-1]["video"]["pictures"] - recorded < 10
    numbers = numbers_in(outing, "live-")
    assert numbers == list(range(len(numbers))) and len(numbers) > 400


def test_a_late_pit_is_no_outage_and_a_silent_car_is_one(paddock, tmp_path):
    car = paddock.car("--record", tmp_path / "car", "--camera-size", "320x180")
    pit = paddock.pit("--record", tmp_path / "pit")
    pit.wait_for_pictures()
    spells = [0.25, 0.4, 0.7, 0.3, 1.2, 0.2]
    for seconds in spells:
        with held_up(pit):
            time.sleep(seconds)
        time.sleep(0.3)
    line = pit.wait_for(lambda line: line["link"]["times_late"] >= len(spells))
    # The machine that runs this test may hold up the car too, but not every time.
    outages = pit.log.count("no link")
    assert outages <= 1 and line["link"]["connections"] <= 2 and "this computer is busy" in pit.log
    assert len(events_in(tmp_path / "car/000001/events.jsonl", "link_down")) <= 1
    with held_up(car):
        wait_until(lambda: pit.log.count("no link") > outages)
    pit.wait_for_link("up")
    pit.stop()
    noted = tmp_path / "pit/Test/000001/live-events.jsonl"
    assert len(events_in(noted, "link_down")) > outages and len(events_in(noted, "pit_late")) >= len(spells)


@pytest.mark.full
def test_a_waiting_pit_of_the_same_name_does_not_take_control(paddock):
    paddock.car("--camera-size", "320x180")
    first = paddock.pit("--name", "debian")
    first.wait_for_pictures()
    second = paddock.pit("--name", "debian")
    second.wait_for_link("busy")
    with held_up(first):
        lines = len(second.stats)
        wait_until(lambda: len(second.stats) > lines + 3)
    assert "link up" not in second.log
    first.wait_for_pictures()


def test_a_pit_that_is_restarted_out_of_range_gets_its_car_back(paddock, tmp_path):
    paddock.car("--camera-size", "320x180")
    first = paddock.pit()
    first.wait_for_pictures()
    # Out of range, the car does not see the connection close. So the program stays, and only its claim ends.
    with held_up(first):
        claim, = (tmp_path / "home/.local/state/pitlink/sessions").iterdir()
        session = claim.read_text()
        claim.unlink()
        claim.write_text(session)
        paddock.pit().wait_for_pictures()


def test_a_pit_without_a_window_keeps_the_computer_awake_and_leaves_the_screen_alone(paddock):
    bus = Bus(paddock)
    bus.start_services()
    paddock.car("--camera", "none")
    pit = paddock.pit()
    bus.wait_for_held("gnome 4", "power", "logind sleep block")
    pit.wait_for_link("up")
    pit.stop()
    bus.wait_for_held()


@pytest.mark.full
def test_a_bus_that_does_not_answer_holds_up_nothing(paddock):
    with held_up(Bus(paddock).daemon):
        paddock.car("--camera-size", "320x180")
        pit = paddock.pit()
        pit.wait_for_pictures()
        pit.stop()


@pytest.mark.parametrize("pulse", [True, False])
def test_sound_reaches_pipewire_where_the_default_is_a_bare_card(paddock, tmp_path, pulse):
    server = PipeWire(paddock, pulse)
    server.plug_in("speaker")
    # As a real one does, it outranks the speaker's monitor.
    server.plug_in("microphone", "Audio/Source/Virtual", priority=2)
    heard = server.record("speaker")
    paddock.car("--camera", "none", "--mic", write_wav(tmp_path / "driver.wav", tone(500)), "--loop")
    pit = paddock.pit("--mic", "auto", "--speaker", "auto", "--denoise", "off")
    pit.wait_for(lambda line: line["radio"]["microphone"]["state"] == line["radio"]["speaker"]["state"] == "ok")
    wait_until(lambda: seconds_of_tone(read_wav(heard), 500) > 1, explain=lambda: pit.log)
    wait_until(lambda: server.peers_of("microphone"), explain=lambda: paddock.run("pw-link", "--links").stdout)
