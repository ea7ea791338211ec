"""Computed channels in exports, against numpy."""
import numpy as np
import pytest

from rig import DATA, PIT
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling, export, sentence
from rig.window import stored_outing


def series(rows, channel):
    return np.array([(float(row["time_s"]), float(row["value"])) for row in rows if row["channel"] == channel]).T


@pytest.mark.data
def test_a_road_cars_computed_channels_are_numpys(paddock):
    wheels = [f"WheelSpeed.Whl{corner}_W_Meas" for corner in ("Fl", "Fr", "Rl", "Rr")]
    speed = "EngVehicleSpThrottle2.Veh_V_ActlEng"
    math = {"Slowest": "min(WheelSpeed.Whl*_W_Meas)", "Mean": "mean(WheelSpeed.Whl*)",
            "Spread": "max(WheelSpeed.*) - Slowest", "Radius": f"{speed}/3.6/Mean", "Fast": f"{speed} >= 60",
            "Smooth": f"smooth({speed}, 0.5)", "Accel": f"rate({speed}/3.6)", "Metres": f"integral({speed}/3.6)"}
    rows = export(paddock, DATA / "canlog/ford_fusion_30_to_80kmh.log",
                  "--dbc", DATA / "dbc/opendbc_ford_lincoln_base_pt.dbc",
                  *(f"--math={name}={expression}" for name, expression in math.items()),
                  *(f"--signal={name}" for name in ("WheelSpeed.Whl*", speed, *math)))
    wheel_times, spins = series(rows, wheels[0])[0], np.array([series(rows, wheel)[1] for wheel in wheels])
    times, kmh = series(rows, speed)
    # For each frame of either kind, in the log's order: how many of each have come before it.
    inputs = [row for row in rows if row["channel"] in (speed, wheels[0])]
    is_speed = np.array([row["channel"] == speed for row in inputs])
    last_speed, last_spin = np.cumsum(is_speed) - 1, np.cumsum(~is_speed) - 1
    both = (last_speed >= 0) & (last_spin >= 0)
    micros = np.round(times * 1e6)
    expected = {
        "Slowest": (wheel_times, spins.min(axis=0)), "Mean": (wheel_times, spins.mean(axis=0)),
        "Spread": (wheel_times, np.ptp(spins, axis=0)), "Fast": (times, kmh >= 60),
        "Radius": (np.array([float(row["time_s"]) for row in inputs])[both],
                   (kmh[last_speed] / 3.6 / spins.mean(axis=0)[last_spin])[both]),
        "Smooth": (times, [kmh[0]] + [np.average(kmh[1:], weights=np.diff(np.clip(micros, at - 500_000, at)))
                                      for at in micros[1:]]),
        "Accel": (times[1:], np.diff(kmh / 3.6) / np.diff(times)),
        "Metres": (times, np.append(0, np.cumsum((kmh[1:] + kmh[:-1]) / 7.2 * np.diff(times))))}
    assert len(times) > 500 and len(wheel_times) > 500
    for name, wanted in expected.items():
        np.testing.assert_allclose(series(rows, name), np.array(wanted), rtol=1e-9, atol=1e-9, err_msg=name)
    assert {row["unit"] for row in rows if row["channel"] == "Slowest"} == {"rad/s"}


def test_what_is_used_per_lap_starts_again_at_the_line_also_in_one_laps_export(paddock, tmp_path):
    outing = stored_outing(tmp_path / "000001")
    (outing / "gps-0001.nmea").write_text("".join(
        sentence(f"PPLKT,{tick / 10:.6f}") + circling(tick / 10, (tick / 10 - 2.05) / 20) for tick in range(650)))
    (outing / "can-0001.log").write_text("".join(f"({tick / 100:.6f}) can0 100#0A00\n" for tick in range(6500)))
    rows = export(paddock, outing, "--dbc", DEMO_DBC, "--line", CIRCLE_LINE, "--lap", 3,
                  "--math", "Total=integral(Engine.Speed)", "--math", "Used[J]=per_lap(Total)")
    times, used = series(rows, "Used")
    np.testing.assert_allclose(used[times > 42.2], 10 * (times[times > 42.2] - 42.05), atol=0.15)
    assert abs(used[-1] - 200) < 0.3 and abs(series(rows, "Total")[1][-1] - 620.5) < 0.3


def test_an_export_names_a_computed_channel_that_it_lacks_and_the_input_that_never_came(paddock, tmp_path):
    (tmp_path / "can.log").write_text("(1.0) can0 100#0A00\n(1.1) can0 100#0B00\n")
    job = (PIT, "export", tmp_path / "can.log", tmp_path / "x.csv", "--dbc", DEMO_DBC, "--math=Twice=2 * Engine.Speed",
           "--math=Load=Twice * Health.Oil", "--math=Calm=smooth(Load, 1)", "--math=Odd=Twice / (Twice - Twice)")
    lacking = "could not compute Calm: found no sample of Health.Oil"
    assert [line for line in paddock.run(*job).stderr.splitlines() if "not compute" in line] == [
        "warning: could not compute Load: found no sample of Health.Oil", f"warning: {lacking}",
        "warning: could not compute Odd: its inputs never came together, or it was never a number"]
    assert "not compute" not in paddock.run(*job, "--signal", "Twice").stderr
    assert lacking in paddock.run(*job, "--signal", "Calm", status=1).stderr


def test_a_wrong_expression_names_its_place_and_leaves_the_layout_alone(paddock, tmp_path):
    (tmp_path / "can.log").write_text("(1.0) can0 100#0000\n")
    job = PIT, "export", tmp_path / "can.log", tmp_path / "x.csv", "--dbc", DEMO_DBC, "--math"
    assert '--math P: at character 16 ("Engine.Sped")' in paddock.run(*job, "P=Engine.Speed * Engine.Sped",
                                                                      status=1).stderr
    assert "NAME=EXPRESSION" in paddock.run(*job, "Engine.Speed", status=2).stderr
    assert not list(tmp_path.glob("x.*"))
    layout = tmp_path / "home/.config/pitlink/layout.json"
    layout.parent.mkdir(parents=True)
    layout.write_text('{"format": 1}')
    paddock.env["QT_QPA_PLATFORM"] = "offscreen"
    assert "character 3" in paddock.run(PIT, "review", "--math", "P=1+", status=1).stderr
    assert layout.exists()


def test_the_overlay_says_which_signals_do_not_fit(paddock, tmp_path):
    names = [f"S{number}" for number in range(14)]
    result = paddock.run(PIT, "export", stored_outing(tmp_path / "000001"), tmp_path / "x.mp4", "--overlay", "--to", 1,
                         *(word for name in names for word in (f"--math={name}=GPS.Speed", f"--signal={name}")))
    assert "leaves out 2, from S12 on" in result.stderr
