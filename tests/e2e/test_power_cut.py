"""Kills QEMU while three cars record on ext4, FAT32 and exFAT."""
import os
import random
import signal
import subprocess
import time

import pytest

from rig import BIN, ROOT, TOOLS
from rig.guest import in_guest
from rig.media import assert_readable, frame_numbers, segments

SYSTEMS = {"ext4": ["mkfs.ext4", "-q"], "vfat": ["mkfs.vfat", "-F32"], "exfat": ["mkfs.exfat"]}


def record_until_cut(folder, boot, frames):
    """Returns how long before the cut each frame went in."""
    env = {**os.environ, "VM_MODULES": "virtio_blk;ext4;vfat;exfat", "TMPDIR": str(folder),
           "VM_QEMU": " ".join(f"-drive file={system}.img,format=raw,if=virtio" for system in SYSTEMS)}
    job = f"PITLINK_BIN={BIN} PYTHONPATH={ROOT}/tests /usr/bin/python3 -B {ROOT}/tests/e2e/guest/power_cut.py {boot}"
    times, console = [], ""
    with subprocess.Popen([TOOLS / "devicevm", job], cwd=folder, env=env, stdout=subprocess.PIPE, text=True,
                          errors="replace", start_new_session=True) as guest:
        for line in guest.stdout:
            console += line
            times += [time.monotonic()] * line.count("frame ")
            if len(times) >= frames:
                break
        assert len(times) >= frames, console
        time.sleep(random.uniform(0, 0.1))
        os.killpg(guest.pid, signal.SIGKILL)
        cut_at = time.monotonic()
    return [cut_at - moment for moment in times]


@pytest.mark.qemu
@pytest.mark.parametrize("cuts", [2, pytest.param(20, marks=pytest.mark.full)])
def test_a_power_cut_loses_at_most_a_second(tmp_path, cuts):
    for system, command in SYSTEMS.items():
        with open(tmp_path / f"{system}.img", "wb") as image:
            image.truncate(600 << 20)
        subprocess.run([*command, tmp_path / f"{system}.img"], check=True, capture_output=True)
    ages = [record_until_cut(tmp_path, boot, random.randint(35, 70) if boot < cuts else 1) for boot in range(cuts + 1)]
    for system in SYSTEMS:
        lost = []
        for cut in range(cuts):
            repaired = tmp_path / f"{system}-{cut}-repaired"
            numbers = frame_numbers(*segments(repaired))
            assert numbers == list(range(len(numbers)))
            assert_readable(repaired)
            as_it_lay = [tmp_path / f"{system}-{cut}-cut" / path.name for path in segments(repaired)]
            assert frame_numbers(*as_it_lay, torn=True)[:len(numbers)] == numbers
            lost.append(max(ages[cut][len(numbers):], default=0))
        print(f"{system}: {cuts} cuts, the worst lost {max(lost):.2f} s")
        assert max(lost) <= 1
        assert frame_numbers(*segments(tmp_path / f"{system}-first")) == frame_numbers(
            *segments(tmp_path / f"{system}-0-repaired"))


@pytest.mark.qemu
def test_repairing_a_file_with_a_cluster_too_many_leaves_fat_writable(tmp_path):
    in_guest(tmp_path, "long_chain.sh", "loop;vfat")
    assert (tmp_path / "options.txt").read_text().startswith("rw,"), (tmp_path / "kernel.log").read_text()
    assert_readable(tmp_path / "000001")
