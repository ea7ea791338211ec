"""What an outage took from the pit is copied first, and review and export use it."""
import filecmp

import pytest

from rig import wait_until
from rig.holes import largest_holes, steady_inputs
from rig.media import segments
from rig.track import on_track, sleep_until


def one_outage(paddock, tmp_path):
    (tmp_path / "link.txt").write_text("3 24 0 1\n2.5 0 0 0\n600 24 0 1\n")
    return on_track(paddock, tmp_path / "link.txt")


@pytest.mark.root
@pytest.mark.alone
@pytest.mark.parametrize("codec, encode", [("mpeg4", "own"), pytest.param("h264", "own", marks=pytest.mark.full),
                                           pytest.param("h264", "live", marks=pytest.mark.full),
                                           pytest.param("mpeg4", "shared", marks=pytest.mark.full)])
def test_once_the_pit_says_no_holes_a_power_cut_leaves_none(paddock, tmp_path, codec, encode):
    with one_outage(paddock, tmp_path) as start:
        car = paddock.car("--record", tmp_path / "car", "--camera-size", "320x180", "--record-encode", encode,
                          *steady_inputs(tmp_path))
        pit = paddock.pit("--record", tmp_path / "pit", "--codec", codec)
        sleep_until(start + 4)
        assert not pit.wait_for(lambda line: line["link"]["state"] == "lost")["copy"]["no_holes"]
        sleep_until(start + 5.5)
        pit.wait_for(lambda line: line["copy"]["no_holes"])
        car.kill()
        pit.stop()
    outing = tmp_path / "pit/Test/000001"
    assert encode == "live" or not segments(outing), "the segment was still open"
    for ending in "mkv", "mp4":
        holes = largest_holes(paddock, outing, ending)
        assert max(holes.picture, holes.voice, holes.data) <= 0.4 and holes.length > 7, holes


def test_what_came_before_the_pit_is_filled_and_becomes_part_of_the_whole_segment(paddock, tmp_path):
    original, copy = tmp_path / "car/000001", tmp_path / "pit/Test/000001"
    paddock.car("--record", tmp_path / "car", "--camera-size", "320x180", "--snapshot-seconds", 1)
    wait_until(lambda: len(list(original.glob("snapshot-*"))) > 2)
    pit = paddock.pit("--record", tmp_path / "pit")
    pit.wait_for(lambda line: line["copy"]["no_holes"])
    pit.stop()
    assert list(copy.glob("fill-cam1-0001.*")) and not segments(copy)
    assert "checksum" not in paddock.fetch().stderr
    assert filecmp.cmp(original / "cam1-0001.mkv", copy / "cam1-0001.mkv", False)
    assert not list(copy.glob("*.part"))
