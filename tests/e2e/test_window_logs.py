"""A logger's file in Review."""
import struct

from rig import PIT, wait_until
from rig.formats import read_ld
from rig.logs import frame, write_can_log
from rig.sensors import DEMO_DBC
from rig.window import open_review


def test_a_bare_log_plays_without_video_has_its_account_and_is_exported(paddock, desktop, widgets, tmp_path):
    frames = [frame(tick / 100, 0x555 if tick == 7 else 0x100, struct.pack("<3H", 3000 + tick, 0, 2))
              for tick in range(1001)]
    open_review(paddock, desktop, write_can_log(tmp_path / "drive.blf", frames), "--dbc", DEMO_DBC, "--signal",
                "Engine.Speed")
    wait_until(lambda: "No DBC describes 1 ID (1 frame): 555" in widgets.names(), explain=widgets.names)
    desktop.keys("End", "shift+Left", "i", "e")
    desktop.wait_for_window("Export the chosen range")
    desktop.enter("alt+n", str(tmp_path / "part.ld"))
    wait_until((tmp_path / "part.ldx").exists)
    speeds = read_ld(tmp_path / "part.ld")[1]["Engine.Speed"].values
    # The range begins just after the sample at 5 s, which still holds.
    assert (speeds[0], speeds[-1]) == (3500, 4000)

    (tmp_path / "notes.txt").write_text("tyres\n")
    assert "holds no CAN frame" in paddock.run(PIT, "review", tmp_path / "notes.txt", status=1).stderr
