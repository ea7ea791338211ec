"""Stands in for the desktops' services that keep a laptop awake, and writes what each holds to a JSON file.

    awake_services.py BUS_ADDRESS FILE
"""
import itertools
import json
import os
import sys

import dbus
import dbus.service
from dbus.mainloop.glib import DBusGMainLoop
from gi.repository import GLib

held = {}
cookies = itertools.count(1)


def publish():
    with open(sys.argv[2] + ".new", "w") as file:
        json.dump(sorted(held.values()), file)
    os.replace(sys.argv[2] + ".new", sys.argv[2])


def hold(what):
    cookie = next(cookies)
    held[cookie] = what
    publish()
    return cookie


def release(cookie):
    del held[cookie]
    publish()


class Gnome(dbus.service.Object):
    NAME, PATH = "org.gnome.SessionManager", "/org/gnome/SessionManager"

    @dbus.service.method(NAME, "susu", "u")
    def Inhibit(self, application, window, reason, flags):
        return hold(f"gnome {int(flags)}")

    @dbus.service.method(NAME, "u")
    def Uninhibit(self, cookie):
        release(cookie)


class ScreenSaver(dbus.service.Object):
    NAME, PATH = "org.freedesktop.ScreenSaver", "/org/freedesktop/ScreenSaver"

    @dbus.service.method(NAME, "ss", "u")
    def Inhibit(self, application, reason):
        return hold("screen saver")

    @dbus.service.method(NAME, "u")
    def UnInhibit(self, cookie):
        release(cookie)


class PowerManagement(dbus.service.Object):
    NAME, PATH = "org.freedesktop.PowerManagement", "/org/freedesktop/PowerManagement/Inhibit"

    @dbus.service.method(NAME + ".Inhibit", "ss", "u")
    def Inhibit(self, application, reason):
        return hold("power")

    @dbus.service.method(NAME + ".Inhibit", "u")
    def UnInhibit(self, cookie):
        release(cookie)


class Logind(dbus.service.Object):
    NAME, PATH = "org.freedesktop.login1", "/org/freedesktop/login1"

    @dbus.service.method(NAME + ".Manager", "ssss", "h")
    def Inhibit(self, what, who, why, mode):
        watched, given = os.pipe()
        cookie = hold(f"logind {what} {mode}")
        GLib.io_add_watch(watched, GLib.IO_HUP, lambda *_: release(cookie))
        lock = dbus.types.UnixFd(given)
        os.close(given)
        return lock


if __name__ == "__main__":
    bus = dbus.bus.BusConnection(sys.argv[1], mainloop=DBusGMainLoop())
    services = [(kind(bus, kind.PATH), dbus.service.BusName(kind.NAME, bus))
                for kind in (Gnome, ScreenSaver, PowerManagement, Logind)]
    publish()
    GLib.MainLoop().run()
