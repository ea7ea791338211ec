"""Pairing, two cars and two pits, and what the window asks of the laptop."""
import pytest

from rig import CAR, PIT, wait_until
from rig.laptop import Bus, held_up
from rig.media import read_wav, seconds_of_tone, tone, write_wav
from rig.programs import Pit, free_port
from rig.window import AMBER, NO_DEVICES, answer, open_window, stored_outing


def test_the_pairing_code_is_taken_once(paddock, desktop):
    paddock.car()
    command = [PIT, *NO_DEVICES]
    pit = paddock.start(Pit, command)
    desktop.wait_for_window("Connect to a car")
    desktop.do("type", paddock.address)
    code = paddock.key.read_text().strip()
    desktop.enter("alt+p", code[:-1])
    assert desktop.do("getactivewindow", "getwindowname") == "Connect to a car"
    desktop.enter("alt+p", code.lower().replace("-", " "))
    pit.wait_for_link("up")
    pit.stop()
    paddock.start(Pit, command).wait_for_link("up")


def test_two_cars_are_heard_and_only_the_chosen_one_is_spoken_to(paddock, desktop, widgets, tmp_path):
    second = f"127.0.0.1:{free_port()}"
    paddock.car("--name", "One", "--speaker", tmp_path / "one.wav")
    paddock.car("--name", "Two", "--speaker", tmp_path / "two.wav", "--listen", second, "--loop",
                "--mic", write_wav(tmp_path / "driver.wav", tone(500)))
    pit = open_window(paddock, desktop, "--start", "--mic", write_wav(tmp_path / "engineer.wav", tone(1500)), "--loop",
                      "--speaker", tmp_path / "heard.wav", "--denoise", "off", "--record", tmp_path / "pit")
    desktop.keys("alt+c")
    desktop.wait_for_window("Connect to a car")
    desktop.keys("alt+a", "ctrl+a")
    desktop.do("type", second)
    desktop.keys("alt+s")
    desktop.wait_for_window("Pitlink")
    wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "heard.wav"), 500) > 0.5)

    def heard(name):
        return seconds_of_tone(read_wav(tmp_path / f"{name}.wav"), 1500)

    desktop.do("keydown", "space")
    wait_until(lambda: heard("one") > 0.5)
    widgets["Other car"].click()
    pit.wait_for(lambda line: line["link"]["car_name"] == "Two" and line["video"]["width"] == 640)
    desktop.do("keyup", "space")
    before = heard("one")
    assert heard("two") == 0
    desktop.do("keydown", "space")
    wait_until(lambda: heard("two") > 0.5)
    assert heard("one") == before and {path.name for path in (tmp_path / "pit").iterdir()} == {"One", "Two"}


def test_a_press_right_after_the_release_speaks_to_the_newly_chosen_car(paddock, desktop, widgets):
    second = f"127.0.0.1:{free_port()}"
    paddock.car("--name", "One", "--camera", "none")
    paddock.car("--name", "Two", "--camera", "none", "--listen", second)
    pit = open_window(paddock, desktop, "--second", second, "--mic", "demo")
    desktop.do("keydown", "space")
    pit.wait_for(lambda line: line["radio"]["speaking"])
    widgets["Other car"].click()
    assert not pit.wait_for(lambda line: line["link"]["car_name"] == "Two")["radio"]["speaking"]
    desktop.do("keyup", "--delay", 0, "space", "sleep", 0.005, "keydown", "--delay", 0, "space")
    pit.wait_for(lambda line: line["radio"]["speaking"], 10)


def test_the_second_pit_takes_over_with_its_button(paddock, desktop):
    paddock.car()
    first = paddock.pit("--name", "Wall")
    first.wait_for_pictures()
    second = paddock.pit("--name", "Truck", "--start", window=True)
    desktop.wait_for_window("Pitlink")
    second.wait_for_link("busy")
    desktop.keys("alt+o")
    second.wait_for_pictures()
    first.wait_for_link("busy")


def test_a_wrong_code_saves_nothing_and_drops_nobody(paddock, desktop, tmp_path):
    second = f"127.0.0.1:{free_port()}"
    cars = [paddock.car("--camera", "none"), paddock.car("--camera", "none", "--listen", second)]
    pit = open_window(paddock, desktop, "--second", second)
    cars[1].wait_for_log("in control")
    paddock.run(CAR, "key", "--key", tmp_path / "other")
    desktop.keys("alt+c")
    desktop.wait_for_window("Connect to a car")
    desktop.enter("alt+p", (tmp_path / "other").read_text().strip())
    cars[0].wait_for_log("wrong key")
    pit.wait_for(lambda line: line["link"]["state"] == "up")
    keys = tmp_path / "home/.config/pitlink/cars"
    assert not keys.exists()
    desktop.enter("alt+p", paddock.key.read_text().strip())
    desktop.wait_for_window("Pitlink")
    assert [path.read_text() for path in keys.iterdir()] == [paddock.key.read_text()]
    pit.wait_for(lambda line: line["link"]["state"] == "up")
    assert all(car.log.count("in control") == 1 and "has left" not in car.log for car in cars)


@pytest.mark.full
def test_a_code_for_a_car_that_is_off_is_saved_when_the_car_answers(paddock, desktop, tmp_path):
    pit = paddock.start(Pit, [PIT, paddock.address, *NO_DEVICES])
    desktop.wait_for_window("Connect to a car")
    desktop.enter("alt+p", paddock.key.read_text().strip())
    wait_until(lambda: (desktop.pixels() == AMBER).all(axis=2).any())
    assert not (tmp_path / "home/.config/pitlink/cars").exists()
    paddock.car("--camera", "none")
    pit.wait_for_link("up")


@pytest.mark.full
def test_closing_asks_during_a_copy_and_not_otherwise(paddock, desktop, tmp_path):
    old = stored_outing(tmp_path / "car/000001")
    for number in range(1, 11):
        with open(old / f"can-{number:04}.log", "wb") as log:
            log.truncate(40_000_000)
    car = paddock.car("--record", tmp_path / "car", "--camera", "none")
    pit = open_window(paddock, desktop, "--record", tmp_path / "pit", "--copy", "all")
    pit.wait_for(lambda line: line["copy"]["bytes_left"] > 0)
    with held_up(car):
        desktop.keys("alt+F4")
        answer(desktop, "Close Pitlink?", "Return")
    pit.wait_for_link("up")
    pit.stop()
    pit = open_window(paddock, desktop)
    desktop.keys("alt+F4")
    assert pit.process.wait(30) == 0


def test_the_screen_stays_awake_while_a_car_is_connected(paddock, desktop):
    everything = "gnome 12", "screen saver", "power", "logind idle:sleep block"
    bus = Bus(paddock)
    services = bus.start_services()
    pit = paddock.pit(window=True)
    pit.wait_for_link("searching")
    bus.wait_for_held()
    car = paddock.car("--camera", "none")
    bus.wait_for_held(*everything)
    with held_up(car):
        pit.wait_for_link("lost")
        services.kill()
        bus.start_services()
        bus.wait_for_held(*everything)
    wait_until(lambda: int(paddock.run("xprintidle").stdout) < 2000, 8)
    pit.wait_for_link("up")
    car.stop()
    bus.wait_for_held()
