"""A network of the test's own, with nothing else on it."""
import contextlib
import ctypes
import subprocess
from collections.abc import Iterator

LAN_ADDRESS = "10.74.60.2"
NEW_NETWORK = 0x40000000


def ip(*words: object) -> None:
    subprocess.run(["ip", *map(str, words)], check=True, capture_output=True)


@contextlib.contextmanager
def own_network() -> Iterator[None]:
    """This thread, and all that it starts, see only loopback and one interface at LAN_ADDRESS."""
    libc = ctypes.CDLL(None, use_errno=True)
    with open("/proc/thread-self/ns/net") as before:
        assert libc.unshare(NEW_NETWORK) == 0, ctypes.get_errno()
        try:
            ip("link", "add", "lan", "type", "veth", "peer", "name", "far")
            ip("address", "add", f"{LAN_ADDRESS}/24", "dev", "lan")
            for name in "lo", "lan", "far":
                ip("link", "set", name, "up")
            ip("route", "add", "default", "via", "10.74.60.254")
            # Rules that block must come before the one that delivers to this machine.
            ip("rule", "add", "priority", 100, "lookup", "local")
            ip("rule", "delete", "priority", 0)
            yield
        finally:
            assert libc.setns(before.fileno(), NEW_NETWORK) == 0


@contextlib.contextmanager
def blocked(*selector: object) -> Iterator[None]:
    """Drops the packets that `ip rule` selects with these words."""
    ip("rule", "add", "priority", 10, *selector, "blackhole")
    ip("route", "flush", "cache")
    try:
        yield
    finally:
        ip("rule", "delete", "priority", 10)


@contextlib.contextmanager
def inside(namespace: str) -> Iterator[None]:
    """This thread, and all that it starts, are on one of tracklink's hosts."""
    libc = ctypes.CDLL(None, use_errno=True)
    with open("/proc/thread-self/ns/net") as before, open(f"/run/netns/{namespace}") as host:
        assert libc.setns(host.fileno(), NEW_NETWORK) == 0, ctypes.get_errno()
        try:
            yield
        finally:
            assert libc.setns(before.fileno(), NEW_NETWORK) == 0
