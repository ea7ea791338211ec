"""Finds a window's widgets by name, as a screen reader does: through Qt's accessibility bridge, on a private bus."""
from __future__ import annotations

import contextlib
import subprocess
from pathlib import Path
from typing import Callable, Iterable, Iterator

import dbus
import numpy as np

from rig import wait_until
from rig.desktop import Desktop
from rig.laptop import BUS_CONFIG

ATSPI = "org.a11y.atspi"
PATHS = "/org/a11y/atspi/accessible"
FIRST_NUMBER = 2**31
# A bit of AT-SPI's set of states.
VISIBLE = 30
TABLES = "table", "tree", "list"


class Widget:
    def __init__(self, bus: dbus.bus.BusConnection, desktop: Desktop, program: str, path: str):
        self.bus, self.desktop, self.program, self.path = bus, desktop, program, path

    def call(self, interface: str, method: str, signature: str = "", *arguments):
        return self.bus.call_blocking(self.program, self.path, interface, method, signature, arguments, timeout=30)

    def get(self, name: str) -> str:
        return str(self.call("org.freedesktop.DBus.Properties", "Get", "ss", f"{ATSPI}.Accessible", name))

    def has(self, state: int) -> bool:
        return bool(self.call(f"{ATSPI}.Accessible", "GetState")[0] >> state & 1)

    @property
    def name(self) -> str:
        return self.get("Name")

    @property
    def description(self) -> str:
        """What a widget that draws by itself says that it shows."""
        return self.get("Description")

    @property
    def role(self) -> str:
        return str(self.call(f"{ATSPI}.Accessible", "GetRoleName"))

    @property
    def children(self) -> list[Widget]:
        return [Widget(self.bus, self.desktop, self.program, path)
                for _, path in self.call(f"{ATSPI}.Accessible", "GetChildren")]

    @property
    def cells(self) -> list[str]:
        """Of a table or a list, row by row, after its headings."""
        return [child.name for child in self.children]

    @property
    def box(self) -> tuple[int, int, int, int]:
        """Left, top, width and height, on the screen."""
        return tuple(map(int, self.call(f"{ATSPI}.Component", "GetExtents", "u", 0)))

    def shown_within(self) -> Iterator[Widget]:
        for child in self.children:
            if child.has(VISIBLE):
                yield child
                if child.role not in TABLES:
                    yield from child.shown_within()

    def cell(self, start: str) -> Widget:
        return wait_until(lambda: next((child for child in self.children if child.name.startswith(start)), None),
                          explain=lambda: self.cells)

    def point(self, across: float = 0.5, down: float = 0.5) -> None:
        left, top, width, height = self.box
        self.desktop.do("mousemove", round(left + across * width), round(top + down * height))

    def click(self, across: float = 0.5, down: float = 0.5) -> None:
        self.point(across, down)
        self.desktop.do("click", 1)

    def drag(self, start: tuple[float, float], end: tuple[float, float], button: int = 1) -> None:
        self.point(*start)
        self.desktop.do("mousedown", button)
        self.point(*end)
        self.desktop.do("sleep", 0.1, "mouseup", button)

    def pixels(self) -> np.ndarray:
        return self.desktop.pixels(self.box)


class Widgets:
    """Of the programs that are started after it."""

    def __init__(self, desktop: Desktop, folder: Path):
        self.desktop = desktop
        self.daemons: list[subprocess.Popen] = []
        # Qt looks for the second only if it has the first, on which the pit has connections that answer nothing.
        desktop.env["DBUS_SESSION_BUS_ADDRESS"] = self.start_bus(folder / "session")
        address = self.start_bus(folder / "widgets")
        self.bus = dbus.bus.BusConnection(address)
        subprocess.run(["xprop", "-root", "-f", "AT_SPI_BUS", "8s", "-set", "AT_SPI_BUS", address], env=desktop.env,
                       check=True)
        self.known: dict[str, Widget] = {}

    def start_bus(self, socket: Path) -> str:
        address, config = f"unix:path={socket}", socket.with_suffix(".conf")
        config.write_text(BUS_CONFIG.format(address=address))
        daemon = subprocess.Popen(["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"],
                                  stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.daemons.append(daemon)
        with daemon.stdout as told:
            assert told.readline(), "the bus did not start"
        return address

    def shown(self) -> Iterator[Widget]:
        for program in self.bus.list_names():
            if program.startswith(":") and program != self.bus.get_unique_name():
                try:
                    yield from Widget(self.bus, self.desktop, program, f"{PATHS}/root").shown_within()
                except dbus.DBusException:
                    continue

    def find(self, name: str) -> Widget | None:
        """The one of that name that is on show now."""
        try:
            if (known := self.known.get(name)) and known.has(VISIBLE) and known.name == name:
                return known
        except dbus.DBusException:
            pass
        for widget in self.shown():
            try:
                if widget.name == name:
                    self.known[name] = widget
                    return widget
            except dbus.DBusException:
                continue
        return None

    def __getitem__(self, name: str) -> Widget:
        return wait_until(lambda: self.find(name), explain=lambda: f"no {name!r} among {self.names()}")

    def names(self) -> list[str]:
        return [name for widget in self.shown() if (name := widget.name)]

    def words(self, name: str) -> str:
        """What the widget says that it shows. Empty while it is hidden."""
        return widget.description if (widget := self.find(name)) else ""

    def wait_for_words(self, name: str, wanted: str | Callable[[str], object]) -> str:
        holds = wanted if callable(wanted) else lambda words: wanted in words
        return wait_until(lambda: [words] if holds(words := self.words(name)) else None,
                          explain=lambda: f"{name}: {self.words(name)!r}")[0]

    def menu_entries(self, program: str) -> Iterator[Widget]:
        """Qt leaves open menus out of its tree. They are found among its objects, which it numbers in turn."""
        number, last_found = FIRST_NUMBER, FIRST_NUMBER
        while (number := number + 1) < last_found + 300:
            with contextlib.suppress(dbus.DBusException):
                widget = Widget(self.bus, self.desktop, program, f"{PATHS}/{number}")
                role, last_found = widget.role, number
                if role == "popup menu" and widget.has(VISIBLE):
                    yield from widget.children

    def choose(self, button: str, *entries: str) -> None:
        """From a button's menu, and its submenus, by the start of each entry."""
        opener = self[button]
        opener.click()
        entry = None
        for start in entries:
            def offered(above: Widget | None = entry) -> Iterable[Widget]:
                if above is None:
                    return self.menu_entries(opener.program)
                return [each for menu in above.children if menu.has(VISIBLE) for each in menu.children]

            entry = wait_until(lambda: next((each for each in offered() if each.name.startswith(start)), None),
                               explain=lambda: [each.name for each in offered()])
            entry.click()

    def close(self) -> None:
        self.bus.close()
        for daemon in self.daemons:
            daemon.terminate()
            daemon.wait()
