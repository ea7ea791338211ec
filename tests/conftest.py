import os
import shutil

import pytest

from rig import DATA
from rig.desktop import Desktop
from rig.programs import Paddock
from rig.widgets import Widgets

LACKS = {
    "root": os.geteuid() != 0 and "needs root",
    "qemu": not shutil.which("qemu-system-x86_64") and "needs QEMU",
    "data": not DATA.is_dir() and f"needs the public test data in {DATA} (or PITLINK_DATA)",
}


def pytest_runtest_setup(item):
    for mark in item.iter_markers():
        if reason := LACKS.get(mark.name):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{item.name} {reason}")


@pytest.fixture
def paddock(tmp_path):
    paddock = Paddock(tmp_path)
    yield paddock
    paddock.close()


@pytest.fixture
def desktop(paddock):
    desktop = Desktop(paddock.env)
    yield desktop
    desktop.close()


@pytest.fixture
def widgets(paddock, desktop):
    widgets = Widgets(desktop, paddock.folder)
    yield widgets
    widgets.close()
