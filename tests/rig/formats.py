"""Reads MoTeC and MCAP files back."""
import dataclasses
import json
import struct
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from rig import CACHE

MCAP_CORE = "@mcap/core@2.2.2"


@dataclasses.dataclass
class LdChannel:
    short_name: str
    unit: str
    rate: int
    values: np.ndarray


def text_at(data: bytes, offset: int, size: int) -> str:
    return data[offset:offset + size].split(b"\0")[0].decode("ascii")


def read_ld(path: Path) -> tuple[dict, dict[str, LdChannel]]:
    """The details and the channels. Every pointer is followed, and every byte of the samples is used once."""
    data = path.read_bytes()

    def pointer(offset: int) -> int:
        return struct.unpack_from("<I", data, offset)[0]

    venue = pointer(pointer(0x24) + 0x480)
    details = {"date": text_at(data, 0x5E, 16), "time": text_at(data, 0x7E, 16), "driver": text_at(data, 0x9E, 64),
               "vehicle": text_at(data, 0xDE, 64), "venue": text_at(data, 0x15E, 64)}
    assert text_at(data, venue, 64) == details["venue"]
    assert text_at(data, pointer(venue + 0x44A), 64) == details["vehicle"]
    channels, at, before, end = {}, pointer(8), 0, pointer(12)
    while at:
        previous, following, start, count, _, kind, size, rate, offset, factor, divisor, decimals = struct.unpack_from(
            "<4I4H4h", data, at)
        assert (previous, start) == (before, end)
        raw = np.frombuffer(data, f"<{'f' if kind == 7 else 'i'}{size}", count, start).astype(float)
        channels[text_at(data, at + 32, 32)] = LdChannel(text_at(data, at + 64, 8), text_at(data, at + 72, 12), rate,
                                                         (raw / divisor / 10.0 ** decimals + offset) * factor)
        before, at, end = at, following, start + count * size
    assert (len(channels), end) == (pointer(0x56), len(data))
    return details, channels


def mcap_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from("<BQ", data, at)
        body = data[at + 9:at + 9 + size]
        at += 9 + size
        if kind == 6:
            yield from mcap_records(subprocess.check_output(["zstd", "-d"], input=body[44:]))
        else:
            yield kind, body


def read_mcap(path: Path) -> list[tuple[str, int, dict]]:
    """Each message's topic, nanoseconds and content, in the file's order."""
    topics, messages = {}, []
    for kind, body in mcap_records(path.read_bytes()[8:-8]):
        if kind == 4:
            channel, _, size = struct.unpack_from("<HHI", body)
            topics[channel] = body[8:8 + size].decode()
        elif kind == 5:
            channel, _, time = struct.unpack_from("<HIQ", body)
            messages.append((topics[channel], time, json.loads(body[22:])))
    return messages


def read_mcap_by_index(path: Path, start_ns: int = 0) -> dict:
    """With Foxglove's own library, which checks every checksum. It is installed on first use."""
    folder = CACHE / "pitlink" / MCAP_CORE.replace("/", "-")
    if not (folder / "node_modules/@mcap/core").exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["npm", "install", "--prefix", folder, "--no-package-lock", "--ignore-scripts", "--no-audit",
                        "--no-fund", MCAP_CORE], check=True)
    with open(Path(__file__).with_name("read_mcap.mjs")) as script:
        return json.loads(subprocess.check_output(["node", "--input-type=module", "-", path, str(start_ns)],
                                                  stdin=script, cwd=folder))
