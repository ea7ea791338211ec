"""Each end of release 0.1.0 against the other end of this one."""
import pytest

from rig import CAR, PIT
from rig.media import read_wav, seconds_of_tone, sound_of, tone, write_wav
from rig.sensors import DEMO_DBC

pytestmark = pytest.mark.full


@pytest.fixture(params=["old car", "old pit"])
def mixed(request, paddock, release):
    if request.param == "old car":
        paddock.car_program = release / "pitlink-car"
    else:
        paddock.pit_program = release / "pitlink-pit"
    return paddock


def test_the_release_is_another_version(paddock, release):
    assert paddock.run(release / "pitlink-car", "--version").stdout == "pitlink-car 0.1.0\n"
    assert "0.1.0" not in paddock.run(CAR, "--version").stdout + paddock.run(PIT, "--version").stdout


@pytest.mark.parametrize("codec, voice", [("mpeg4", "mp3"), ("h264", "opus")])
def test_pictures_both_voices_and_readings_cross(mixed, tmp_path, codec, voice):
    write_wav(tmp_path / "driver.wav", tone(500))
    write_wav(tmp_path / "engineer.wav", tone(1500))
    car = mixed.car("--mic", tmp_path / "driver.wav", "--speaker", tmp_path / "earpiece.wav", "--loop", "--can", "demo",
                    "--gps", "demo")
    pit = mixed.pit("--codec", codec, "--voice", voice, "--mic", tmp_path / "engineer.wav", "--loop", "--speak",
                    "--duplex", "--denoise", "off", "--speaker", tmp_path / "loudspeaker.wav", "--dbc", DEMO_DBC)
    line = pit.wait_for_pictures(120)
    pit.stop()
    car.stop()
    assert line["video"]["undecodable"] == 0 and line["applied"]["settings"]["codec"] == codec
    assert {"Engine.Speed", "GPS.Speed"} <= line["sensors"]["values"].keys()
    assert seconds_of_tone(read_wav(tmp_path / "loudspeaker.wav"), 500) > 1
    assert seconds_of_tone(sound_of(tmp_path / "earpiece.wav"), 1500) > 1


def test_the_copy_is_whole_after_a_power_cut(mixed, tmp_path):
    recording = "--record", tmp_path / "car", "--can", "demo", "--gps", "demo", "--segment-seconds", 1
    car = mixed.car(*recording)
    pit = mixed.pit("--record", tmp_path / "pit")
    pit.wait_for_pictures(60)
    car.kill()
    pit.wait_for_link("lost")
    mixed.car(*recording)
    pit.wait_for_pictures(30)
    pit.stop()
    mixed.fetch("--outing", 1)
    originals = [path for path in (tmp_path / "car/000001").iterdir() if path.suffix in (".mkv", ".log", ".nmea")]
    assert len(originals) >= 3
    for path in originals:
        assert (tmp_path / "pit/Test/000001" / path.name).read_bytes() == path.read_bytes()


def test_a_second_pit_waits_and_can_take_over(mixed):
    mixed.car()
    first = mixed.pit("--name", "first")
    first.wait_for_pictures()
    second = mixed.pit("--name", "second")
    second.wait_for_link("busy")
    second.kill()
    mixed.pit("--name", "third", "--take-over").wait_for_pictures()
    first.wait_for_link("busy")


def keys_in(value, path=""):
    if not isinstance(value, dict):
        return {path}
    return {path}.union(*(keys_in(inner, f"{path}.{key}") for key, inner in value.items()))


def test_every_statistic_is_still_there(paddock, release, tmp_path):
    found = []
    for paddock.car_program, paddock.pit_program in (release / "pitlink-car", release / "pitlink-pit"), (CAR, PIT):
        car = paddock.car("--record", tmp_path / f"car{len(found)}", "--gps", "demo")
        pit = paddock.pit("--record", tmp_path / f"pit{len(found)}")
        found.append(keys_in(pit.wait_for(
            lambda line: line["video"]["pictures"] > 60 and "cpu_percent" in line["car"])))
        pit.stop()
        car.stop()
    assert found[0] - found[1] == set()


@pytest.mark.parametrize("name", ["pitlink-car", "pitlink-pit"])
def test_every_option_is_still_there(paddock, release, name):
    def options(program):
        words = paddock.run(program, "--help-all").stdout.replace(",", " ").split()
        return {word.rstrip(".;)") for word in words if word.startswith("--")}
    assert options(release / name) - options(CAR if name == "pitlink-car" else PIT) == set()
