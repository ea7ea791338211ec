"""`laps` on made-up logs of what receivers and lines do wrong."""
import pytest

from rig import PIT, ROOT

CIRCLE = "--line", "48,11.00059070,48,11.00075180"
STRIP = "--line", "48,10.99995972,48,11.00004028"


@pytest.mark.parametrize("log, lines, laps, remark", [
    ("lap-gap-at-line", CIRCLE, ["2 20.0"], "lap 1 is left out, as its time of 40.000 s cannot be trusted"),
    ("lap-spike", CIRCLE, ["1 20.0", "2 20.0", "3 20.0"], "passed over"),
    ("lap-spike", (*CIRCLE, "--sector", "48.0004,11,48.0005,11"), [f"{lap} 20.0 5.0 15.0" for lap in (1, 2, 3)],
     "ideal lap: 20.0"),
    ("skidpad-long-line", ("--line", "48,10.99991274,48,11.00008726"),
     ["1 5.0 right", "2 5.0 right", "3 5.0 left", "4 5.0 left"], "skidpad: right 5.000, left 5.010, mean 5.005"),
    ("acceleration-run", STRIP, [], "give --finish"),
    # The car stands 3 m behind the line, and so crosses it at 25 km/h.
    ("acceleration-run", (*STRIP, "--finish", "48.00067446,10.99995972,48.00067446,11.00004028"), ["1 3.6"],
     "75 m from rest took 4.3")])
def test_each_time_is_right_or_left_out_with_the_reason(paddock, log, lines, laps, remark):
    result = paddock.run(PIT, "laps", ROOT / f"tests/laps/{log}.nmea", *lines)
    assert [" ".join(f"{float(word):.1f}" if "." in word else word for word in line.split())
            for line in result.stdout.splitlines()] == laps
    assert remark in result.stderr
