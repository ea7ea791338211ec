"""Panels, pages, the second window and the theme."""
import pytest

from rig import ROOT, wait_until
from rig.desktop import Desktop
from rig.programs import free_port
from rig.sensors import DEMO_DBC
from rig.widgets import Widgets
from rig.window import answer, open_window


def test_panels_are_resized_hidden_and_kept_as_a_page(paddock, desktop, widgets):
    paddock.car("--can", "demo", "--camera", "none")
    pit = open_window(paddock, desktop, "--dbc", DEMO_DBC, "--signal", "Health.Oil")
    width = widgets["Data"].box[2]
    widgets["Data"].drag((-4 / width, 0.5), (-0.5, 0.5))
    wait_until(lambda: widgets["Data"].box[2] > width + 100)
    widgets.choose("View", "Settings")
    widgets.choose("View", "Save this page")
    desktop.wait_for_window("Save page")
    desktop.type_line("Oil & <b>water")
    widgets.choose("View", "Data only")
    wait_until(lambda: widgets.find("Lap times") and not widgets.find("Picture") and widgets["Data"].box[2] > 800)
    assert widgets.find("Start") and widgets.find("Speak")
    widgets.choose("View", "Dark")
    widgets.choose("View", "Live data in a second window")
    assert widgets["Pitlink data"]
    pit.stop()

    open_window(paddock, desktop)
    assert widgets["Pitlink data"] and widgets["Gauges"].pixels().mean() < 70
    desktop.do("search", "--name", "^Pitlink$", "windowactivate", "--sync")
    widgets.choose("View", "Oil & <b>water")
    wait_until(lambda: widgets.find("Picture") and not widgets.find("Settings"))
    desktop.do("search", "--name", "^Pitlink data$", "windowactivate", "--sync")
    answer(desktop, "Pitlink data", "alt+F4")
    desktop.wait_for_window("Pitlink")
    assert any(width + 100 < each.box[2] < 600 for each in widgets.shown() if each.name == "Data")
    desktop.keys("question")
    desktop.wait_for_window("Keys")
    assert widgets["the next page of panels"]


def test_a_caution_out_of_sight_gets_a_notice_which_covers_no_data(paddock, desktop, widgets):
    paddock.car("--can", "demo", "--camera", "none")
    open_window(paddock, desktop, "--dbc", DEMO_DBC, "--signal", "Health.Oil",
                "--mqtt", f"mqtt://127.0.0.1:{free_port()}")
    desktop.do("getactivewindow", "windowsize", 1024, 560)
    widgets.wait_for_words("Notices", "MQTT in the pit: cannot reach")
    widgets["Codec"].point()
    desktop.do("click", "--repeat", 20, 5)
    widgets.wait_for_words("Notices", lambda words: "MQTT" not in words)

    widgets.choose("View", "Data only")
    widgets.wait_for_words("Notices", "MQTT")

    def lies_below_the_data():
        _, top, _, height = widgets["Data"].box
        return widgets["Notices"].box[1] >= top + height

    wait_until(lies_below_the_data)


@pytest.mark.parametrize("size, scale", [((1024, 600), 1), pytest.param((1920, 1080), 2, marks=pytest.mark.full),
                                         pytest.param((1366, 768), 1.5, marks=pytest.mark.full)])
def test_the_window_fits_a_small_screen_and_never_grows(paddock, tmp_path, size, scale):
    paddock.car("--can", "demo", "--gps", "demo", "--camera-size", "320x180", "--record", tmp_path / "car")
    paddock.env["QT_SCALE_FACTOR"] = str(scale)
    desktop = Desktop(paddock.env, size)
    widgets = Widgets(desktop, tmp_path)
    try:
        open_window(paddock, desktop, "--start", "--layout", ROOT / "pit/data/demo/layout.json",
                    "--record", tmp_path / "pit").wait_for_pictures()
        first = desktop.size()
        assert first[0] <= size[0] and first[1] <= size[1]
        left, top, width, height = widgets["Pitlink"].box
        for key, last in ("F1", "Radio check"), ("F2", "Export…"), ("F3", "Export…"), ("F1", "Full screen"):
            desktop.keys(key)
            for name in "Stop", "Speak", last:
                x, y, wide, high = widgets[name].box
                assert x + wide <= left + width and y + high <= top + height and wide > 50, name
            assert desktop.size() == first
    finally:
        widgets.close()
        desktop.close()
