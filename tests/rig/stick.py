"""A USB stick: an ext4 image on a loop device. Needs root."""
import os
import shutil
import subprocess


class Stick:
    def __init__(self, folder, megabytes):
        # An image's loop device stays read-only for as long as any mount namespace has a copy of the
        # mount, and other tests make such namespaces. So the write-protected stick is another image.
        self.images = {options: folder / f"stick-{options}.img" for options in ("rw", "ro")}
        self.path = folder / "stick"
        self.path.mkdir()
        for image in self.images.values():
            subprocess.run(["mkfs.ext4", "-q", "-m0", image, f"{megabytes}M"], check=True, capture_output=True)

    def plug_in(self, options="rw"):
        subprocess.run(["mount", "-o", f"loop,{options}", self.images[options], self.path], check=True)

    def pull_out(self):
        subprocess.run(["fsfreeze", "-u", self.path], capture_output=True)
        subprocess.run(["umount", "-l", self.path], capture_output=True)

    def fill(self, leave_megabytes):
        free = shutil.disk_usage(self.path).free
        with open(self.path / "filler", "wb") as filler:
            os.posix_fallocate(filler.fileno(), 0, free - leave_megabytes * 1_000_000)
