"""A minimal Debian with one of the packages in it, and a car that boots from it under QEMU."""
import functools
import shutil
import socket
import subprocess
from pathlib import Path

from rig import CACHE, ROOT, TOOLS, wait_until
from rig.programs import free_port

# The test's only way in: it runs what comes over the second serial line.
HATCH = """[Service]
ExecStart=/bin/sh -c 'stty -echo -onlcr; echo ready; \\
  while read -r line; do sh -c "$$line" 2>&1 </dev/null; echo "=$$?"; done'
StandardInput=tty
TTYPath=/dev/ttyS1
[Install]
WantedBy=multi-user.target
"""


def run(*command: object, **options: object) -> str:
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, (result.stdout + result.stderr)[-3000:]
    return result.stdout


@functools.cache
def packages_for(target: str) -> list[Path]:
    run(ROOT / "scripts/package", "--for", target)
    return list((ROOT / f"build/debian-{target}/packages").glob("*.deb"))


def package_for(end: str, target: str) -> Path:
    return next(path for path in packages_for(target) if path.name.startswith(f"pitlink-{end}_"))


def make_root(root: Path, target: str, *packages: object) -> None:
    """For a target such as 13-arm64, with no recommended packages. The root's own apt and dpkg are this
    machine's kind, since emulated they take a quarter of an hour."""
    debian, architecture = target.split("-")
    architectures = "amd64"
    if architecture != "amd64":
        let_the_kernel_run(architecture)
        architectures += "," + architecture
    run(ROOT / "scripts/make-root", debian, root, f"--architectures={architectures}",
        *(f"--include={package}" for package in packages))


def let_the_kernel_run(architecture: str) -> None:
    """Through qemu-user, unless it can already."""
    if subprocess.run(["arch-test", architecture], capture_output=True).returncode == 0:
        return
    formats = Path("/proc/sys/fs/binfmt_misc")
    if not (formats / "register").exists():
        run("mount", "-t", "binfmt_misc", "binfmt_misc", formats)
    # A program's processor is the number at byte 18 of its file.
    name, processor = {"arm64": ("aarch64", 183), "i386": ("i386", 3)}[architecture]
    start, start_mask = r"\x7fELF" + r"\x00" * 14, r"\xff" * 4 + r"\x00" * 14
    (formats / "register").write_text(
        rf":qemu-{name}:M::{start}\x{processor:02x}\x00:{start_mask}\xff\xff:/usr/bin/qemu-{name}-static:F")


def add_media_drivers(root: Path) -> None:
    """Debian's kernel lacks vimc, the virtual ribbon camera."""
    run(TOOLS / "mediamodules")
    version = next(root.glob("usr/lib/modules/*")).name
    built = next((CACHE / "devicevm").glob(f"**/modules/{version}/extra"))
    shutil.copytree(built, root / "usr/lib/modules" / version / "extra")
    run("chroot", root, "depmod", version)


def add_test_rig(root: Path, *modules: str) -> None:
    """Each module is a name and its options."""
    (root / "etc/systemd/system/hatch.service").write_text(HATCH)
    (root / "etc/modules-load.d/rig.conf").write_text("".join(module.split()[0] + "\n" for module in modules))
    (root / "etc/modprobe.d/rig.conf").write_text("".join(f"options {module}\n" for module in modules if " " in module))
    (root / "etc/systemd/network/wire.network").write_text("[Match]\nType=ether\n[Network]\nAddress=10.0.2.15/24\n")
    subprocess.run(["systemctl", "--root", root, "enable", "hatch", "systemd-networkd"], check=True,
                   capture_output=True)


class BootedCar:
    """Its root is read-only, and its only network is one port on this machine's loopback."""

    def __init__(self, root: Path, image: Path, stick: Path, port: int, *hardware: str):
        self.console, hatch_port = image.with_suffix(".console"), free_port()
        self.qemu = subprocess.Popen([
            "qemu-system-x86_64", "-cpu", "Nehalem", "-smp", "2", "-m", "1024", "-nodefaults", "-display", "none",
            "-kernel",
            next(root.glob("boot/vmlinuz-*")), "-initrd",
            next(root.glob("boot/initrd.img-*")), "-append", "root=/dev/vda ro console=ttyS0 quiet mitigations=off",
            "-drive", f"file={image},format=raw,if=virtio,readonly=on", "-drive", f"file={stick},format=raw,if=virtio",
            "-nic", f"user,model=virtio-net-pci,restrict=on,hostfwd=tcp:127.0.0.1:{port}-10.0.2.15:7460", "-serial",
            f"file:{self.console}", "-serial", f"tcp:127.0.0.1:{hatch_port},server=on", *hardware],
            stderr=subprocess.DEVNULL)
        line = socket.socket()
        wait_until(lambda: line.connect_ex(("127.0.0.1", hatch_port)) == 0)
        line.settimeout(300)
        self.hatch = line.makefile("rw", errors="replace")
        while "ready" not in self.hatch.readline():
            pass

    def run(self, command: str) -> str:
        print(command, file=self.hatch, flush=True)
        output = ""
        while not (line := self.hatch.readline()).startswith("="):
            assert line, self.console.read_text()
            output += line
        return output

    def cut_power(self) -> None:
        self.qemu.kill()
        self.qemu.wait()
