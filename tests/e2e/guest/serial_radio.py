"""Two serial ports, at the paths given, joined by a half-duplex radio of 57600 baud and 50 ms."""
import collections
import os
import select
import sys
import time
import tty

BYTES_A_SECOND, DELAY_S = 5760, 0.05

ends = []
for path in sys.argv[1:]:
    radio, port = os.openpty()
    tty.setraw(port)
    os.symlink(os.ttyname(port), path)
    ends.append(radio)

free_at, flying = 0.0, collections.deque()
while True:
    patience = max(flying[0][0] - time.monotonic(), 0) if flying else None
    for end in select.select(ends, [], [], patience)[0]:
        data = os.read(end, 256)
        free_at = max(free_at, time.monotonic()) + len(data) / BYTES_A_SECOND
        flying.append((free_at + DELAY_S, ends[1 - ends.index(end)], data))
    while flying and flying[0][0] <= time.monotonic():
        os.write(*flying.popleft()[1:])
