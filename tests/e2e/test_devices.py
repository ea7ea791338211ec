"""The real programs on a real kernel's virtual camera, sound card and Wi-Fi, under QEMU."""
import numpy as np
import pytest

from rig.guest import assert_colour_bars, in_guest, stats
from rig.media import assert_readable, read_wav, seconds_of_tone, segments, sound_of, tone, write_wav

pytestmark = pytest.mark.qemu


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guest")
    write_wav(folder / "driver.wav", np.repeat(tone(500, 60)[:, None], 2, axis=1))
    write_wav(folder / "engineer.wav", tone(1500))
    in_guest(folder, "devices.sh", "vivid n_devs=1 node_types=0x20001 num_inputs=1 input_types=0;snd-aloop")
    return folder


def test_devices_lists_the_camera_but_not_its_metadata_node(results):
    listing = (results / "devices.txt").read_text()
    assert "/dev/video0" in listing and "640x360 at up to" in listing and "/dev/video1" not in listing
    assert "plughw:CARD=Loopback,DEV=1  Loopback: microphone and speaker" in listing


def test_the_colour_bars_are_right_in_the_pit_and_in_every_recording(results):
    outing = results / "car/000001"
    # On a slow guest, the first segment may hold only the sound from before the first picture.
    largest = max(segments(outing), key=lambda path: path.stat().st_size)
    for path in results / "bars.y4m", largest, next(outing.glob("*.jpg")):
        assert_colour_bars(path)
    assert_readable(outing)


def test_a_tone_crosses_the_sound_card_in_each_direction(results):
    assert seconds_of_tone(read_wav(results / "loudspeaker.wav"), 500) > 1
    assert seconds_of_tone(sound_of(results / "earpiece.wav"), 1500) > 1


def test_busy_devices_are_named(results):
    assert (results / "second.log").read_text().count("another program is using it") == 2


def test_bad_frames_are_counted_and_a_failed_camera_comes_back(results):
    lines = [line for line in stats(results / "faults.jsonl") if line["car"]]
    assert lines[-1]["car"]["drops"]["camera"] >= lines[0]["car"]["drops"]["camera"] + 5
    assert lines[-1]["car"]["camera"]["state"] == "ok" and lines[-1]["video"]["undecodable"] == 0


def test_a_camera_with_another_range_matrix_and_number_is_found_and_right(results):
    assert "/dev/video7" in (results / "faults.log").read_text()
    assert_colour_bars(results / "replugged.y4m")


def test_the_wheel_button_a_second_card_and_replugged_headsets(tmp_path):
    write_wav(tmp_path / "driver.wav", tone(500))
    in_guest(tmp_path, "radio.sh", "uinput;evdev;snd-aloop enable=1,1 id=Headset,Noise")
    assert "Wheel" in (tmp_path / "devices.txt").read_text()
    heard = {name: stats(tmp_path / f"{name}.jsonl")[-1] for name in ("up", "down", "gone", "back")}
    assert heard["up"]["radio"]["driver_heard_ms"] == 0 < heard["down"]["radio"]["driver_heard_ms"]
    assert heard["down"]["car"]["reference_microphone"]["state"] == "ok"
    assert heard["gone"]["applied"]["settings"]["talk"] == "voice"
    for state, line in ("failed", heard["gone"]), ("ok", heard["back"]):
        assert {end[device]["state"] for end in (line["car"], line["radio"])
                for device in ("microphone", "speaker")} == {state}
    print("both headsets were back after", (tmp_path / "back_after").read_text().strip(), "s")
