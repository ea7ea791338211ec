"""A USB stick: an ext4 image on a loop device. Needs root."""
import os
import shutil
import subprocess


class Stick:
    def __init__(self, folder, megabytes):
        self.image, self.path = folder / "stick.img", folder / "stick"
        self.path.mkdir()
        subprocess.run(["mkfs.ext4", "-q", "-m0", self.image, f"{megabytes}M"], check=True, capture_output=True)

    def plug_in(self, options="rw"):
        subprocess.run(["mount", "-o", f"loop,{options}", self.image, self.path], check=True)

    def pull_out(self):
        subprocess.run(["fsfreeze", "-u", self.path], capture_output=True)
        subprocess.run(["umount", "-l", self.path], capture_output=True)

    def fill(self, leave_megabytes):
        free = shutil.disk_usage(self.path).free
        with open(self.path / "filler", "wb") as filler:
            os.posix_fallocate(filler.fileno(), 0, free - leave_megabytes * 1_000_000)
