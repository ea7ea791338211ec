"""The radio between the real programs."""
import numpy as np
import pytest

from rig import wait_until
from rig.media import read_wav, seconds_of_tone, tone, write_wav


@pytest.mark.parametrize("codec", ["mp3", "opus"])
def test_speech_that_starts_with_the_press_is_whole(paddock, tmp_path, codec):
    paddock.car("--camera", "none", "--speaker", tmp_path / "earpiece.wav")
    speech = write_wav(tmp_path / "call.wav", [*tone(700, 0.1), *tone(1500, 0.5)])
    paddock.pit("--mic", speech, "--speak", "--voice", codec).wait_for(lambda line: line["radio"]["call"] == "heard")
    assert seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 700) >= 0.08


def test_with_no_pit_the_sound_rests_and_then_misses_nothing(paddock, tmp_path):
    earpiece = tmp_path / "earpiece.wav"
    car = paddock.car("--camera", "none", "--mic", "demo", "--speaker", earpiece)
    car.wait_for_log("speaker: ")
    wait_until(lambda: len(read_wav(earpiece)) > 3 * 48000)
    blocks = len(read_wav(earpiece)) / 480
    assert car.sleeps("speaker") < blocks / 2 and car.sleeps("microphone") < blocks / 2
    pit = paddock.pit("--mic", write_wav(tmp_path / "call.wav", [*tone(700, 0.1), *tone(1500, 0.5)]), "--speak")
    pit.wait_for(lambda line: line["radio"]["call"] == "heard" and line["radio"]["driver_heard_ms"] > 0)
    assert seconds_of_tone(read_wav(earpiece), 700) >= 0.08


@pytest.mark.parametrize("arguments, peak", [(("--earpiece", 50), 0.2), (("--earpiece", 200), 0.5),
                                             (("--earpiece", 200, "--limiter", "off"), 0.8)])
def test_the_pit_sets_the_earpiece_and_its_limiter(paddock, tmp_path, arguments, peak):
    paddock.car("--camera", "none", "--speaker", tmp_path / "earpiece.wav")
    paddock.pit("--mic", write_wav(tmp_path / "call.wav", tone(1000)), "--loop", "--speak", *arguments)
    wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 1000) > 1)
    assert np.percentile(np.abs(read_wav(tmp_path / "earpiece.wav")[-24000:]), 99) == pytest.approx(peak, rel=0.1)


def test_the_right_channel_cancels_the_noise_in_the_left(paddock, tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.1, 48000 * 4)
    voice = np.concatenate([tone(0, 2), tone(500, 2, 0.05)])
    microphones = write_wav(tmp_path / "both.wav", np.stack([voice + 0.8 * np.roll(noise, 40), noise], axis=1))
    paddock.car("--camera", "none", "--mic", microphones, "--mic-reference", "right")
    pit = paddock.pit("--speaker", tmp_path / "heard.wav", "--denoise", "off", "--auto-gain", "off")
    pit.wait_for(lambda line: line["car"]["microphone"]["state"] == "off")
    heard = np.trim_zeros(read_wav(tmp_path / "heard.wav"))
    assert heard[-48000 * 3:-48000 * 5 // 2].std() < 0.008 and seconds_of_tone(heard, 500) > 1.7


def test_the_radio_check_is_heard_at_both_ends_and_timed(paddock, tmp_path):
    paddock.car("--camera", "none", "--speaker", tmp_path / "earpiece.wav")
    pit = paddock.pit("--radio-check", "--speaker", tmp_path / "heard.wav")
    assert pit.wait_for(lambda line: line["radio"]["check_ms"])["radio"]["check_ms"] > 25
    for name in "earpiece.wav", "heard.wav":
        wait_until(lambda: seconds_of_tone(read_wav(tmp_path / name), 1000) > 0.2)
    pit.stop()
    assert "Radio check: back in" in pit.log


def test_a_button_that_is_missing_leaves_the_driver_voice_operated(paddock):
    paddock.car("--camera", "none", "--mic", "demo", "--button", "/dev/input/nothing")
    line = paddock.pit().wait_for(lambda line: line["radio"]["driver_heard_ms"] > 0)
    assert line["applied"]["settings"]["talk"] == "voice" and line["car"]["button"]["state"] == "failed"
