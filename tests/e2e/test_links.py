"""Several links to one car, and thin ones, under the kernel's real TCP. The figures are scripts/bench's job."""
import re
import subprocess

import pytest

from rig import PIT, ROOT, wait_until
from rig.guest import in_guest, stats
from rig.media import read_wav, seconds_of_tone, tone, write_wav
from rig.thin import FAINT, SIGNALS, THIN, car_arguments, pit_arguments
from rig.track import SECOND_ADDRESS, on_track, write_profile

pytestmark = pytest.mark.root


def states(line):
    return [link["state"] for link in line["links"]]


@pytest.fixture(autouse=True)
def usual_port(paddock):
    """Each host of the emulated track is the test's own."""
    paddock.port = 7460


def test_the_pit_learns_a_second_link_and_leaves_a_fading_one_and_a_dead_one(paddock, tmp_path):
    first = write_profile(tmp_path / "first.txt", "4 24 0 1", "7 0.5 0 2", "60 24 0 1")
    second = write_profile(tmp_path / "second.txt", "12 24 0 1", "60 0 0 0")
    with on_track(paddock, first, also=[second]):
        paddock.car("--listen", ":7460")
        pit = paddock.pit()
        line = pit.wait_for(lambda line: states(line) == ["in_use", "ready"])
        assert line["links"][1]["learnt"] and not line["links"][1]["metered"]
        pit.wait_for(lambda line: states(line) == ["ready", "in_use"] and line["links"][0]["capacity_kbit"] < 1000)
        line = pit.wait_for(lambda line: states(line) == ["in_use", "down"])
        line = pit.wait_for_pictures()
    assert line["video"]["undecodable"] == 0 and "new session" not in pit.log


def test_a_fallback_idles_cheaply_keeps_its_ceiling_copies_nothing_and_is_left_again(paddock, tmp_path):
    wifi = write_profile(tmp_path / "wifi.txt", "8 24 0 1", "9 0 0 0", "60 24 0 1")
    mobile = write_profile(tmp_path / "mobile.txt", "mobile", "60 10 0 20")
    with on_track(paddock, wifi, also=[mobile]):
        paddock.car("--listen", ":7460", "--record", tmp_path / "car", "--segment-seconds", 2)
        pit = paddock.pit("--fallback", SECOND_ADDRESS, "--fallback-bitrate", 300, "--record", tmp_path / "pit")
        pit.wait_for(lambda line: line["time_s"] > 6)
        idle = [line for line in pit.stats if line["time_s"] > 2.5 and states(line) == ["in_use", "ready"]]
        pit.wait_for(lambda line: states(line) == ["down", "in_use"])
        before = pit.wait_for(lambda line: True)
        after = pit.wait_for(lambda line: line["time_s"] > before["time_s"] + 3.5)
        pit.wait_for(lambda line: states(line) == ["in_use", "ready"])

    def bytes_a_second(one, other):
        return (other["links"][1]["bytes"] - one["links"][1]["bytes"]) / (other["time_s"] - one["time_s"])

    assert 0 < bytes_a_second(idle[0], idle[-1]) < 10e6 / 3600
    assert states(after) == ["down", "in_use"] and after["video"]["pictures"] > before["video"]["pictures"] + 30
    # The pictures' ceiling, and what acknowledgements and headers add.
    assert bytes_a_second(before, after) * 8 < 300e3 + 250e3


def test_a_learnt_address_behind_a_router_is_a_fallback(paddock, tmp_path):
    clear = write_profile(tmp_path / "clear.txt", "60 24 0 1")
    with on_track(paddock, clear, also=[clear]):
        for prefix, words in ((paddock.car_prefix, "address add 100.64.0.7/32 dev wlan1"),
                              (paddock.pit_prefix, f"route add 100.64.0.7 via {SECOND_ADDRESS}")):
            subprocess.run([*prefix, "ip", *words.split()], check=True)
        paddock.car("--listen", ":7460", "--camera", "none")
        line = paddock.pit().wait_for(lambda line: len(line["links"]) == 3)
    assert {link["address"].removesuffix(":7460"): link["metered"] for link in line["links"]} == {
        "192.0.2.1": False, SECOND_ADDRESS: False, "100.64.0.7": True}


@pytest.mark.parametrize("as_fallback", [False, True])
def test_a_thin_link_carries_both_voices_and_the_signals_and_no_picture(paddock, tmp_path, as_fallback):
    thin = write_profile(tmp_path / "thin.txt", f"{60 if as_fallback else 19} {THIN}", "60 2 0 50")
    wifi = write_profile(tmp_path / "wifi.txt", "4 24 0 1", "14 0 0 0", "60 24 0 1")
    speech = write_wav(tmp_path / "call.wav", tone(700))
    with on_track(paddock, wifi if as_fallback else thin, also=[thin] * as_fallback):
        paddock.car(*car_arguments(tmp_path))
        words = *pit_arguments(tmp_path), *("--fallback", SECOND_ADDRESS) * as_fallback
        pit = paddock.pit(*words)
        first = pit.wait_for(lambda line: any(link["thin"] and link["in_use"] for link in line["links"]) and
                             len(line["sensors"]["values"]) == 20 and line["sensors"]["age_ms"] < 500 and
                             line["time_s"] > 7 * as_fallback)
        later = pit.wait_for(lambda line: line["time_s"] > first["time_s"] + 3.5)
        assert all(later["sensors"]["values"][name] > first["sensors"]["values"][name] + 3 for name in SIGNALS)
        wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "heard.wav")[-96000:], 1200, FAINT) > 1.5)
        assert pit.stats[-1]["video"]["pictures"] == first["video"]["pictures"]
        if not as_fallback:
            pit.stop()
            pit = paddock.pit(*words, "--mic", speech, "--loop", "--speak")
            wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 700) > 1, explain=lambda: pit.log)
        pit.wait_for_pictures()


def test_a_pit_that_starts_with_only_a_thin_fallback_is_not_buried_in_old_data(paddock, tmp_path):
    with on_track(paddock, write_profile(tmp_path / "wifi.txt", "60 0 0 0"), lead=0,
                  also=[write_profile(tmp_path / "thin.txt", f"60 {THIN}")]):
        paddock.car(*car_arguments(tmp_path))
        pit = paddock.pit(*pit_arguments(tmp_path), "--fallback", SECOND_ADDRESS)
        line = pit.wait_for(lambda line: line["radio"]["driver_heard_ms"] > 1000 and
                            (line["sensors"]["age_ms"] or 1000) < 500)
    assert line["links"][1]["thin"] and line["links"][1]["bytes"] < 70_000


@pytest.mark.full
def test_a_wide_link_that_becomes_thin_at_a_stroke_recovers(paddock, tmp_path):
    with on_track(paddock, write_profile(tmp_path / "link.txt", "3 24 0 1", f"120 {THIN}")):
        paddock.car(*car_arguments(tmp_path))
        paddock.pit(*pit_arguments(tmp_path)).wait_for(
            lambda line: line["time_s"] > 7 and line["links"][0]["thin"] and line["sensors"]["age_ms"] < 500, 90)


def test_a_way_that_is_named_twice_or_without_the_car_is_refused(paddock):
    assert "named twice" in paddock.run(PIT, "car", "--also", "b", "--fallback", "b:7460", status=2).stderr
    assert "--also requires" in paddock.run(PIT, "--also", "b", status=2).stderr


@pytest.mark.full
@pytest.mark.qemu
def test_the_manuals_ppp_recipe_carries_voice_and_position_over_a_serial_line(tmp_path):
    recipe = re.findall(r"^(pppd .*?) +#", (ROOT / "docs/links.md").read_text(), re.MULTILINE)
    (tmp_path / "recipe").write_text("\n".join(recipe) + "\n")
    in_guest(tmp_path, "serial_radio.sh", "ppp_async")
    first, *_, last = stats(tmp_path / "stats.jsonl")[-10:]
    assert last["links"][1]["in_use"] and last["links"][1]["thin"] and last["sensors"]["age_ms"] < 1000
    assert last["radio"]["driver_heard_ms"] > first["radio"]["driver_heard_ms"] + 6000
