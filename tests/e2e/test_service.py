"""The car as a service: its watchdog, its unit, its check, and what the pit is told about the board."""
import ctypes
import os
import re
import socket
from pathlib import Path

import pytest

from rig import BIN, CAR, PIT, ROOT

PTRACE_SEIZE, PTRACE_INTERRUPT, PTRACE_DETACH = 0x4206, 0x4207, 17


def test_the_watchdog_is_fed_without_devices_and_not_while_a_pipeline_is_stuck(paddock, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(name := f"\0pitlink-test-{os.getpid()}")
        systemd.settimeout(30)
        paddock.env["NOTIFY_SOCKET"] = "@" + name[1:]
        car = paddock.car("--camera", "/dev/video77", "--mic", "hw:Nothing", "--record", "/proc/nowhere")
        assert [systemd.recv(99) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        encoder = next(int(task.name) for task in Path(f"/proc/{car.process.pid}/task").iterdir()
                       if (task / "comm").read_text() == "live encoder\n")
        ptrace = ctypes.CDLL(None).ptrace
        assert ptrace(PTRACE_SEIZE, encoder, None, None) == ptrace(PTRACE_INTERRUPT, encoder, None, None) == 0
        try:
            car.wait_for_log("the live encoder thread is stuck")
            systemd.settimeout(2.5)
            with pytest.raises(TimeoutError):
                for _ in range(20):
                    systemd.recv(99)
        finally:
            ptrace(PTRACE_DETACH, encoder, None, None)
        systemd.settimeout(30)
        assert systemd.recv(99) == b"WATCHDOG=1" and car.log.count("is stuck") == 1


def test_the_unit_is_little_exposed(paddock):
    report = paddock.run("systemd-analyze", "security", "--offline=true", BIN.parent / "car/pitlink-car.service").stdout
    print(report.splitlines()[-1])
    assert float(re.search(r"Overall exposure level.*: ([\d.]+)", report)[1]) <= 3


def test_the_check_says_what_works_and_what_to_fix(paddock, tmp_path):
    report = paddock.run(CAR, "check", "--config", "/dev/null", "--camera", "demo", "--camera", "/dev/video77",
                         "--camera-size", "640x360", "--camera-fps", 10, "--mic", "demo", "--speaker", "none", "--can",
                         "none", "--gps", "none", "--record", tmp_path / "car", "--wifi-interface", "wlan77",
                         status=1).stdout
    for line in ("ok   camera 1: demo, 640x360", "FIX  camera 2: .*plug it in", "ok   microphone: demo, at most -",
                 "off  earpiece", r"disk: .* MB/s", "FIX  Wi-Fi: there is no Wi-Fi interface wlan77",
                 r"encoder: [\d.]+ ms"):
        assert re.search(line, report), report
    assert not (tmp_path / "car").exists() and not list(tmp_path.glob(".pitlink*"))


def test_load_disk_and_warnings_reach_the_pit(paddock, tmp_path):
    paddock.car("--speaker", "hw:Nothing", "--record", tmp_path / "car")
    line = paddock.pit().wait_for(
        lambda line: line["warnings"] and {"cpu_percent", "disk_free_mb"} <= line["car"].keys())
    assert 0 <= line["car"]["cpu_percent"] <= 100 and line["car"]["disk_free_mb"] > 0
    assert "hw:Nothing" in line["warnings"][0]


def test_a_new_key_locks_the_old_one_out(paddock, tmp_path):
    (tmp_path / "leaked").write_text(paddock.key.read_text())
    assert paddock.run(CAR, "key", "--new", "--key", paddock.key).stdout == paddock.key.read_text()
    paddock.car()
    paddock.pit("--key", tmp_path / "leaked").wait_for_link("wrong_key")
    paddock.pit().wait_for_pictures()


@pytest.mark.parametrize("board", sorted((ROOT / "car/boards").iterdir()), ids=lambda path: path.stem)
def test_each_boards_config_is_accepted(paddock, board):
    assert paddock.run(CAR, "key", "--config", board, "--key", paddock.key).stdout == paddock.key.read_text()


@pytest.mark.parametrize("words, offered", [([CAR, "ch"], "check"), ([CAR, "--camera-rot"], "--camera-rotate"),
                                            ([PIT, "--codec", "h"], "h264"), ([PIT, "export", "--over"], "--overlay")])
def test_the_shell_completes(paddock, words, offered):
    script = f'. {ROOT}/cmake/completion.bash; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); '
    script += '_pitlink "$1"; echo "${COMPREPLY[@]}"'
    assert paddock.run("bash", "-c", script, "-", *words).stdout.strip() == offered
