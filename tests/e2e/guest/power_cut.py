"""Inside the guest: saves what the last cut left on each stick, has it repaired, and records until the next."""
import shutil
import subprocess
import sys
import threading
from pathlib import Path

from rig import CAR, wait_until
from rig.media import NumberedCamera, is_sealed

boot, cars = int(sys.argv[1]), {}
for disk, system in zip("abc", ("ext4", "vfat", "exfat")):
    stick = Path("/run", system)
    stick.mkdir()
    # As on a car: no fsck between the cut and the mount.
    subprocess.run(["mount", "-t", system, f"/dev/vd{disk}", stick], check=True)
    last = max(stick.glob("0*"), default=None)
    if last:
        shutil.copytree(last, f"{system}-{boot - 1}-cut", copy_function=shutil.copyfile)
    command = [CAR, "--insecure", "--listen", f"127.0.0.1:{7460 + len(cars)}", "--camera", "-", "--mic", "none",
               "--speaker", "none", "--record", stick, "--segment-seconds", "2", "--snapshot-seconds", "1"]
    cars[stick] = last, subprocess.Popen(command, stdin=subprocess.PIPE)

for stick, (last, _) in cars.items():
    wait_until(lambda: len(list(stick.glob("0*/manifest.json"))) == boot + 1, 120)
    if last:
        wait_until(lambda: all(map(is_sealed, last.glob("*.mkv"))), 120)
        shutil.copytree(last, f"{stick.name}-{boot - 1}-repaired", copy_function=shutil.copyfile)
        # Later cuts must not have harmed the first outing.
        shutil.copytree(stick / "000001", f"{stick.name}-first", copy_function=shutil.copyfile, dirs_exist_ok=True)
subprocess.run(["sync", "-f", "."], check=True)
NumberedCamera(*(car.stdin for _, car in cars.values()), width=128, height=96, fps=10,
               on_frame=lambda number: print("frame", number, flush=True))
threading.Event().wait()
