"""Over the emulated radio, under the kernel's real TCP. The figures are scripts/bench's job."""
import filecmp
import subprocess

import pytest

from rig import LINKS, wait_until
from rig.media import NumberedCamera, ffmpeg, frame_numbers, read_wav, seconds_of_tone, segments, tone, write_wav
from rig.track import glass, on_track, sleep_until, write_profile

pytestmark = pytest.mark.root


@pytest.mark.parametrize("congestion", ["auto", "cubic"])
def test_fades_and_outages_damage_no_picture(paddock, tmp_path, congestion):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=640x360:rate=30:duration=2", tmp_path / "clip.y4m")
    link = write_profile(tmp_path / "link.txt", "1 24 0 1", "2 2 3 5", "1 0 0 0", "2 2 3 5", "0.3 0 0 0", "3 24 0 1")
    words = "--congestion", congestion
    result = glass(paddock, link, tmp_path / "clip.y4m", words, words, size="640x360", lead=2)
    assert result["damaged"] == 0 and result["live_percent"] > 50
    assert result["stats"][-1]["car"]["drops"]["link"] > 0 and result["stats"][-1]["video"]["width"] == 640


def test_a_very_slow_link_gives_a_slide_show_and_no_storm(paddock, tmp_path):
    with on_track(paddock, write_profile(tmp_path / "link.txt", "60 0.1 0 5")):
        paddock.car("--camera-size", "720p")
        line = paddock.pit().wait_for(lambda line: line["time_s"] >= 12)
    assert line["video"]["pictures"] > 12 and line["link"]["connections"] <= 3


def test_speech_into_an_outage_is_never_played_and_the_engineer_is_told(paddock, tmp_path):
    with on_track(paddock, write_profile(tmp_path / "link.txt", "2 24 0 1", "4 0 0 0", "60 24 0 1")) as start:
        paddock.car("--speaker", tmp_path / "earpiece.wav")
        speech = write_wav(tmp_path / "call.wav", [*tone(500, 1.5), *tone(0, 1), *tone(1500, 1)])
        sleep_until(start)
        line = paddock.pit("--mic", speech, "--speak").wait_for(lambda line: line["radio"]["call"] == "partly")
        # One note of the tone for link lost, and one of that for link back.
        wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 900) >= 0.11)
    assert 30 < line["radio"]["call_heard_percent"] < 65
    assert seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 500) > 1
    assert seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 1500) == 0


def test_after_a_lap_every_frame_is_in_the_pits_copy(paddock, tmp_path):
    with on_track(paddock, LINKS / "lap.txt") as start:
        car = paddock.car("--camera", "-", "--record", tmp_path / "car", "--segment-seconds", 5, "--mic", "demo",
                          stdin=subprocess.PIPE)
        camera = NumberedCamera(car.process.stdin)
        pit = paddock.pit("--record", tmp_path / "pit", "--bitrate", 1000)
        sleep_until(start + 26)
        pit.kill()
        pit = paddock.pit("--record", tmp_path / "pit", "--bitrate", 1000)
        sleep_until(start + 42)
        count = camera.stop()
        wait_until(lambda: len(segments(tmp_path / "pit/Test/000001")) >= 3)
        pit.stop()
        paddock.fetch()
    copied = segments(tmp_path / "pit/Test/000001")
    assert frame_numbers(*copied) == list(range(count))
    assert all(filecmp.cmp(path, tmp_path / "car/000001" / path.name, False) for path in copied)
    assert (tmp_path / "pit/Test/000001/events.jsonl").read_text().count("link_down") >= 3
