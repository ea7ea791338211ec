"""A minimal Debian with one of the packages in it, and a car that boots from it under QEMU."""
import socket
import subprocess
from pathlib import Path

from rig import wait_until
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


def make_root(root: Path, *packages: object) -> None:
    """From this machine's own Debian mirrors, with no recommended packages."""
    mirrors = subprocess.run([
        "apt-get", "indextargets", "--format", "deb $(REPO_URI) $(RELEASE) $(COMPONENT)", "Origin: Debian",
        "Identifier: Packages"], check=True, capture_output=True, text=True).stdout
    result = subprocess.run([
        "mmdebstrap", "--variant=apt", *(f"--include={package}" for package in packages), "--dpkgopt=force-unsafe-io",
        "--hook-dir=/usr/share/mmdebstrap/hooks/file-mirror-automount", "bookworm", root,
        *sorted(set(mirrors.splitlines()))], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]


def add_test_rig(root: Path) -> None:
    (root / "etc/systemd/system/hatch.service").write_text(HATCH)
    (root / "etc/modules-load.d/camera.conf").write_text("vivid\n")
    (root /
     "etc/modprobe.d/camera.conf").write_text("options vivid n_devs=1 node_types=0x1 num_inputs=1 input_types=0\n")
    (root / "etc/systemd/network/wire.network").write_text("[Match]\nType=ether\n[Network]\nAddress=10.0.2.15/24\n")
    subprocess.run(["systemctl", "--root", root, "enable", "hatch", "systemd-networkd"], check=True,
                   capture_output=True)


class BootedCar:
    """Its root is read-only, and its only network is one port on this machine's loopback."""

    def __init__(self, root: Path, image: Path, stick: Path, port: int):
        self.console, hatch_port = image.with_suffix(".console"), free_port()
        self.qemu = subprocess.Popen([
            "qemu-system-x86_64", "-cpu", "Nehalem", "-smp", "2", "-m", "1024", "-nodefaults", "-display", "none",
            "-kernel",
            next(root.glob("boot/vmlinuz-*")), "-initrd",
            next(root.glob("boot/initrd.img-*")), "-append", "root=/dev/vda ro console=ttyS0 quiet mitigations=off",
            "-drive", f"file={image},format=raw,if=virtio,readonly=on", "-drive", f"file={stick},format=raw,if=virtio",
            "-nic", f"user,model=virtio-net-pci,restrict=on,hostfwd=tcp:127.0.0.1:{port}-10.0.2.15:7460", "-serial",
            f"file:{self.console}", "-serial", f"tcp:127.0.0.1:{hatch_port},server=on"], stderr=subprocess.DEVNULL)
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
