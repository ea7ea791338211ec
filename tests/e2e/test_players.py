"""The players that the manual names, on the pit's RTSP stream, in a network namespace of their own."""
import json
import os
import shutil
import signal
import time

import numpy as np
import pytest

from rig import wait_until
from rig.media import sound_of, tone, write_wav
from rig.programs import Program

pytestmark = [pytest.mark.full, pytest.mark.root]
ADDRESS = "127.0.0.1:8554"
URL = f"rtsp://{ADDRESS}/live"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


@pytest.fixture
def stream(paddock, tmp_path):
    """The car and the pit. Commands join them behind `paddock.pit_prefix`."""
    holder = paddock.start(Program, ["unshare", "--net", "sh", "-c", "ip link set lo up; echo up >&2; exec sleep 600"])
    holder.wait_for_log("up")
    paddock.car_prefix = paddock.pit_prefix = ["nsenter", "--net", "--target", str(holder.process.pid)]
    car = paddock.car("--camera-size", "320x180", "--mic", write_wav(tmp_path / "driver.wav", tone(700)), "--loop",
                      "--talk", "open")
    pit = paddock.pit("--rtsp", ADDRESS, "--fps", 10, "--denoise", "off")
    pit.wait_for_pictures()
    return car, pit


@needs("mpv")
def test_mpv_plays_with_the_manuals_command(paddock, stream, tmp_path):
    paddock.run(*paddock.pit_prefix, "mpv", "--profile=low-latency", URL, "--frames=20", "--ao=null", "--vo=image",
                f"--vo-image-outdir={tmp_path}/shown")
    assert len({path.read_bytes() for path in (tmp_path / "shown").iterdir()}) > 10


def set_up_obs(home, recordings):
    """A scene with one Media Source, whose settings are the defaults."""
    source = dict(id="ffmpeg_source", name="car", mixers=255, settings=dict(is_local_file=False, input=URL))
    scene = dict(id="scene", name="live", settings=dict(items=[dict(name="car", visible=True, id=1)]))
    files = {
        "global.ini": "[General]\nFirstRun=true\nEnableAutoUpdates=false\nLastVersion=486539266\nConfirmOnExit=false\n"
                      "[Basic]\nProfile=P\nProfileDir=P\nSceneCollection=S\nSceneCollectionFile=S\n"
                      "[BasicWindow]\nPreviewEnabled=false\n",
        "basic/profiles/P/basic.ini": "[General]\nName=P\n[Video]\nBaseCX=320\nBaseCY=180\nOutputCX=320\nOutputCY=180\n"
                                      f"FPSType=1\nFPSInt=10\n[SimpleOutput]\nFilePath={recordings}\nRecFormat=mkv\n"
                                      "RecFormat2=mkv\nPreset=ultrafast\n",
        "basic/scenes/S.json": json.dumps(dict(name="S", current_scene="live", current_program_scene="live",
                                               sources=[source, scene]))}
    for name, text in files.items():
        path = home / ".config/obs-studio" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    recordings.mkdir()


@needs("obs")
@pytest.mark.alone
def test_in_obs_the_sound_comes_back_with_the_picture(paddock, stream, tmp_path):
    car, pit = stream
    set_up_obs(tmp_path / "home", tmp_path / "recordings")
    reader, writer = os.pipe()
    screen = paddock.start(Program, ["Xvfb", "-displayfd", str(writer), "-nolisten", "tcp"], pass_fds=[writer])
    obs = paddock.start(Program, [*paddock.pit_prefix, "env", f"DISPLAY=:{int(os.read(reader, 9))}", "obs",
                                  "--startrecording", "--multi", "--disable-updater"])
    recording, = wait_until(lambda: list((tmp_path / "recordings").iterdir()), 60, lambda: obs.log)
    pit.wait_for(lambda line: line["rtsp_viewers"] == 1)
    pit.wait_for_pictures(100)
    car.process.send_signal(signal.SIGSTOP)
    time.sleep(4)
    car.process.send_signal(signal.SIGCONT)
    pit.wait_for_pictures(150)
    obs.process.send_signal(signal.SIGINT)
    obs.process.wait(30)
    screen.process.terminate()
    sound = sound_of(recording)
    heard = np.flatnonzero(np.abs(sound[: len(sound) // 4800 * 4800]).reshape(-1, 4800).max(axis=1) > 0.03) / 10
    assert 3 < np.diff(heard).max() < 6 and heard[-1] > len(sound) / 48000 - 2
