"""Groups, staleness and integrals on seeded buses with bursts, jitter, dropped pages and dead sensors, against
numpy on the true signal. A result is within its tolerance, or the account marks it."""
import csv
import re

import numpy as np
import pytest

from rig import PIT

CELLS, PER_PAGE, SECONDS = 24, 3, 90
DBC = ('BO_ 1 Cells: 8 B\n SG_ VPage M : 0|8@1+ (1,0) [0|0] "" B\n'
       + "".join(f' SG_ V{cell} m{cell // PER_PAGE} : {8 + cell % PER_PAGE * 16}|16@1+ (0.001,0) [0|0] "V" B\n'
                 for cell in range(CELLS))
       + 'BO_ 2 Pack: 2 B\n SG_ Amps : 0|16@1+ (0.01,0) [0|0] "A" B\n'
       + 'BO_ 3 Motor: 2 B\n SG_ Volts : 0|16@1+ (0.01,0) [0|0] "V" B\n')
MATH = {"Low": "min(Cells.V*)", "Mean": "mean(Cells.V*)", "Sum": "sum(Cells.V*)",
        "Energy": "integral(Pack.Amps * Motor.Volts)", "Slope": "smooth(rate(Motor.Volts), 2)"}


def cell_volts(cell, at):
    return 3.6 + 0.01 * cell - 0.002 * at


def amps(at):
    return 100 + 40 * np.sin(at / 6)


def volts(at):
    return 400 - 1.5 * at


def words(*values):
    return "".join(int(round(value)).to_bytes(2, "little").hex() for value in values)


def rough_bus(seed):
    """Its lines, and the cells that never come or die, and whether the current drops out."""
    random = np.random.default_rng(seed)
    pages = CELLS // PER_PAGE
    never, dies, drops_out = (random.integers(pages) if random.random() < 0.4 else None for _ in range(3))
    frames = []
    for turn, at in enumerate(np.arange(0, SECONDS, random.uniform(0.02, 0.4))):
        page = turn % pages
        if page != never and not (page == dies and at > 40) and (random.random() > 0.03 or turn < 2 * pages):
            cells = range(page * PER_PAGE, (page + 1) * PER_PAGE)
            frames.append((at, "can0", f"001#{page:02x}{words(*(1000 * cell_volts(cell, at) for cell in cells))}00"))
    for burst in np.arange(0, SECONDS, random.uniform(0.05, 1.2)):
        if drops_out is None or not 30 < burst < 45:
            frames += [(at, "can0", f"002#{words(100 * amps(at))}") for at in burst + np.arange(3) / 1000]
    for at in np.arange(0, SECONDS, 0.02):
        late = random.uniform(0, 0.003) + (0.016 if random.random() < 0.02 else 0)
        frames.append((at + late, "can1", f"003#{words(100 * volts(at))}"))
    # The second bus reaches the file a little late, and may have a clock of its own.
    frames.sort(key=lambda frame: frame[0] + (0.004 if frame[1] == "can1" else 0))
    offset = random.choice([0, -7.5, 3600])
    lines = [f"({1.78e9 + at + (offset if bus == 'can1' else 0):.6f}) {bus} {frame}\n" for at, bus, frame in frames]
    return lines, never, dies if dies != never else None, drops_out is not None


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 200), marks=pytest.mark.full)])
def test_a_result_is_within_its_tolerance_or_is_marked(paddock, tmp_path, seeds):
    (tmp_path / "a.dbc").write_text(DBC)
    for seed in seeds:
        lines, never, dies, drops_out = rough_bus(seed)
        (tmp_path / "a.log").write_text("".join(lines))
        account = paddock.run(PIT, "export", tmp_path / "a.log", tmp_path / "a.csv", "--dbc", tmp_path / "a.dbc",
                              *(f"--math={name}={text}" for name, text in MATH.items())).stderr
        with open(tmp_path / "a.csv") as file:
            rows = [(row["channel"], float(row["time_s"]), float(row["value"])) for row in csv.DictReader(file)]
        found = {name: np.array([row[1:] for row in rows if row[0] == name]).T for name in MATH}
        why = f"seed {seed}: {account}"

        lacking = PER_PAGE * ((never is not None) + (dies is not None))
        marks = {name: int(count) for name, count in re.findall(r"(\w+) (?:has|is short, with) (\d+) of 24", account)}
        assert all(marks.get(name, CELLS) <= CELLS - lacking for name in ("Low", "Mean", "Sum")), why
        heard = np.array([cell for cell in range(CELLS) if cell // PER_PAGE != never])
        for name, gather, tolerance in (("Low", np.min, 0.03), ("Mean", np.mean, 0.03), ("Sum", np.sum, 0.3)):
            times, values = found[name]
            # Until every page has had its turn, the least and the mean are of some cells, and say so live.
            sure = (times < (40 if dies is not None else SECONDS)) & (times > (0 if name == "Sum" else 3.3))
            true = gather(cell_volts(heard[:, None], times[sure]), axis=0)
            assert sure.sum() > 20 and np.abs(values[sure] - true).max() < tolerance, why

        times, energy = found["Energy"]
        fine = np.linspace(times[0], times[-1], 100_000)
        assert ("Energy lacks" in account) == drops_out, why
        assert drops_out or energy[-1] == pytest.approx(np.trapz(amps(fine) * volts(fine), fine), rel=0.01), why
        times, slope = found["Slope"]
        assert slope[times > 2] == pytest.approx(-1.5, rel=0.1), why
