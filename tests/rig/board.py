"""A car with a /dev of its own, in which the stand-ins from tests/standins are its video devices."""
import os
import stat

from rig import BIN
from rig.media import ffmpeg


class Board:
    def __init__(self, paddock):
        self.folder = paddock.folder / "standins"
        self.dev = paddock.folder / "dev"
        self.folder.mkdir()
        self.dev.mkdir()
        for name in "null", "zero", "urandom":
            os.mknod(self.dev / name, stat.S_IFCHR | 0o666, os.stat(f"/dev/{name}").st_rdev)
        self.jpeg = self.folder / "frame.jpg"
        ffmpeg("-f", "lavfi", "-i", "testsrc2=size=320x240", "-frames:v", 1, "-pix_fmt", "yuvj422p", self.jpeg)
        paddock.car_prefix = [
            "unshare", "--mount", "sh", "-c", 'mount --bind "$0" /dev && exec "$@"', str(self.dev), "env",
            f"STANDINS={self.folder}", f"LD_PRELOAD={BIN}/standins/v4l2.so", f"PATH={BIN}/standins",
            f"ASAN_OPTIONS={os.environ.get('ASAN_OPTIONS', '')}:verify_asan_link_order=0"]

    def plug(self, name, **settings):
        """The settings are described at the top of each stand-in's source."""
        (self.folder / name).write_text(" ".join(f"{key}={value}" for key, value in settings.items()))
        os.mknod(self.dev / name, stat.S_IFCHR | 0o666, os.stat("/dev/zero").st_rdev)

    def unplug(self, name):
        (self.dev / name).unlink()
        (self.folder / name).unlink()

    def notes(self, name):
        path = self.folder / f"{name}.log"
        return path.read_text().splitlines() if path.exists() else []
