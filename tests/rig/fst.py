"""A second implementation of the protocol, which follows docs/protocol.md and shares no code with Pitlink."""
import collections
import json
import select
import struct
import time

GREETING, ACKNOWLEDGE, RETRANSMIT, GIVEN_UP, FAREWELL = range(5)
SETTINGS, APPLIED, STATUS, COMMAND, OUTING, COPY_REQUEST, CAMERA_CONTROLS = range(16, 23)
SENSOR_LOG, SENSORS_NOW, SENSOR_RECEIPT, WARNINGS = range(23, 27)
VOICE, IMAGE, VIDEO, INSET, COPY_REPLY = 49152, 49153, 49154, 49155, 61440


def crc_of_byte(crc):
    for _ in range(8):
        crc = (crc << 1 ^ (7 if crc & 128 else 0)) & 255
    return crc


CRC_TABLE = [crc_of_byte(byte) for byte in range(256)]


def crc8(data):
    crc = 0
    for byte in data:
        crc = CRC_TABLE[crc ^ byte]
    return crc


def packet(number, packet_id, data):
    body = struct.pack(">HBH", number, len(data), packet_id) + data
    return body + bytes([crc8(body)])


def microseconds():
    return time.monotonic_ns() // 1000


class Peer:
    """One end of one connection. It checks the number and checksum of every packet."""

    def __init__(self, connection, greeting=None):
        self.connection = connection
        self.stream = b""
        self.unfinished = collections.defaultdict(bytes)
        self.messages = collections.deque()
        self.number = self.lacking = self.packets = 0
        self.echo = self.beat_at = 0
        self.echo_at = self.data_at = microseconds()
        self.greeted = False
        if greeting is not None:
            self.send(GREETING, {"protocol": 2, "session": "00000000000000a1", "name": "test", **greeting})
            self.send(RETRANSMIT, bytes(10))

    def send(self, packet_id, message):
        data = message if isinstance(message, bytes) else json.dumps(message).encode()
        out = []
        for start in range(0, len(data) + 1, 255):
            out.append(packet(self.number, packet_id, data[start:start + 255]))
            self.number = (self.number + (packet_id >= 16)) & 65535
        self.connection.sendall(b"".join(out))

    def beat(self):
        now = self.beat_at = microseconds()
        self.send(ACKNOWLEDGE, struct.pack(">HQIQIIHB", self.lacking, now, now - self.data_at, self.echo,
                                           now - self.echo_at, 0, 0, 0))

    def pump(self):
        if select.select([self.connection], [], [], 0.005)[0]:
            data = self.connection.recv(65536)
            if not data:
                raise ConnectionError("closed")
            self.stream += data
        lacking = self.lacking
        while len(self.stream) >= 6 and len(self.stream) >= self.stream[2] + 6:
            number, size, packet_id = struct.unpack_from(">HBH", self.stream)
            assert crc8(self.stream[:size + 5]) == self.stream[size + 5]
            self.take(number, packet_id, self.stream[5:size + 5])
            self.stream = self.stream[size + 6:]
        if self.greeted and (lacking != self.lacking or microseconds() - self.beat_at > 20_000):
            self.beat()

    def take(self, number, packet_id, data):
        if packet_id >= 16:
            assert number == self.lacking
            self.lacking, self.data_at, self.packets = (number + 1) & 65535, microseconds(), self.packets + 1
        elif packet_id == ACKNOWLEDGE:
            self.echo, self.echo_at = struct.unpack_from(">Q", data, 2)[0], microseconds()
            return
        elif packet_id == RETRANSMIT:
            self.send(GIVEN_UP, bytes(2))
        self.unfinished[packet_id] += data
        if len(data) < 255:
            self.messages.append((packet_id, self.unfinished.pop(packet_id), microseconds()))
            self.greeted = self.greeted or (packet_id == GREETING and b'"refused"' not in self.messages[-1][1])

    def expect(self, packet_id, seconds=30):
        """The next message with this ID. Those before it are dropped."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            while self.messages:
                found, data, _ = self.messages.popleft()
                if found == packet_id:
                    return data
            self.pump()
        raise TimeoutError(f"no message with ID {packet_id}")

    def expect_json(self, packet_id):
        return json.loads(self.expect(packet_id))
