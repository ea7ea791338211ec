"""Ordinary files that could be misread give the right values, or a word about it."""
import csv
import time

import pytest

from rig import CAR, PIT
from rig.sensors import sentence

ONE_SIGNAL = 'BO_ 256 M: 8 E\n SG_ A : 0|16@1+ (1,0) [0|0] "V" E\n'


@pytest.fixture
def read(paddock, tmp_path):
    """Gives each sample's time, channel, value and unit, and the account."""
    def run(log, dbc=ONE_SIGNAL, *arguments, status=0):
        for name, content in ("a.log", log), ("a.dbc", dbc):
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        account = paddock.run(PIT, "export", tmp_path / "a.log", tmp_path / "a.csv", "--dbc", tmp_path / "a.dbc",
                              *arguments, status=status).stderr
        if status != 0:
            return [], account
        with open(tmp_path / "a.csv", encoding="utf-8") as file:
            rows = list(csv.reader(file))[1:]
        return [(float(at), name, float(value), unit) for at, name, value, unit in rows], account
    return run


def named(samples):
    return [sample[1:3] for sample in samples]


def timed(samples):
    return [(sample[0], sample[2]) for sample in samples]


def candump(*frames):
    return "".join(f"({1 + tick / 100:.2f}) {'can0 ' * (' ' not in text)}{text}\n" for tick, text in enumerate(frames))


def j1939(number, name):
    return f'BO_ {number | 1 << 31} {name}: 8 E\n SG_ T : 0|8@1+ (1,0) [0|0] "" E\n'


def test_a_j1939_frame_goes_to_its_own_sender_and_receiver_or_to_none(read):
    dbc = (j1939(0x18FF1001, "Left") + j1939(0x18FF1002, "Right") + j1939(0x18EF0105, "ToLeft") +
           j1939(0x18EF0205, "ToRight") + j1939(0x18F004FE, "Engine") + 'BA_ "ProtocolType" "J1939";\n')
    samples, account = read(candump("18FF1001#01", "0CFF1002#02", "18FF1003#03", "0CEF0205#04", "18EF0305#05",
                                    "0CF00400#06", "0CF00401#07"), dbc)
    assert named(samples) == [("Left.T", 1), ("Right.T", 2), ("ToRight.T", 4), ("Engine.T", 6), ("Engine.T", 7)]
    assert "no DBC describes 2 IDs (2 frames): 18EF0305, 18FF1003" in account
    assert "mixed in Engine (IDs ending in 0400 and 0401)" in account


@pytest.mark.parametrize("mark", [
    'BA_DEF_DEF_ "VFrameFormat" "J1939PG";', 'BA_DEF_DEF_ "ProtocolType" "J1939";',
    'BA_ "VFrameFormat" BO_ 2565866750 3;',
    'BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","J1939PG";\nBA_ "VFrameFormat" BO_ 2565866750 1;'])
def test_each_way_to_mark_j1939_counts(read, mark):
    assert named(read(candump("0CF00400#06"), j1939(0x18F004FE, "Engine") + mark)[0]) == [("Engine.T", 6)]


def test_what_is_mixed_or_missing_is_in_the_account(read, tmp_path):
    (tmp_path / "b.dbc").write_text('BO_ 512 N: 8 E\n SG_ B : 0|8@1+ (1,0) [0|0] "" E\n')
    dbc = ONE_SIGNAL + ' SG_ Late : 56|8@1+ (1,0) [0|0] "" E\n' + "BO_ broken\n" * 200
    log = candump("100#0100", "vcan1 100#0200", "vcan1 200#01", "20000004#0004000000000000") + "noise\n"
    account = read(log, dbc, "--dbc", f"can1={tmp_path}/b.dbc", "--signal", "M.A", "--signal", "N.B")[1]
    for words in ("as candump: 3 frames on can0, vcan1", "mixed in M (can0 and vcan1); --dbc BUS=FILE",
                  "b.dbc is kept to can1, which has no frames", "no DBC describes 1 ID (1 frame): 200 on vcan1",
                  "no frame is long enough for M.Late", "1 error frame (line 4)", "could not be read (line 5)",
                  "no sample of 1 channel: N.B", "exported 2 samples of 1 channel"):
        assert words in account
    assert "no " + str(tmp_path / "typo.json") in read(log, dbc, "--layout", tmp_path / "typo.json", status=1)[1]


def test_floats_are_floats_in_every_dialect(read):
    dbc = '''BO_ 256 M: 8 E
 SG_ S m : 0|8@1+ (1,0) [0|0] "" E
 SG_ T m0 : 8|32@1- (1,0) [0|0] "" E
 SG_ T m1 : 8|32@1- (1,0) [0|0] "" E
BO_ 0x101 Savvy: 8 E
 SG_ F : 0|32@5- (1,0) [0|0] "" E
 SG_ G-2 : 39|32@2- (1,0) "" E
BO_ 258 Wide: 8 E
 SG_ D : 0|64@1- (1,0) [0|0]
SIG_VALTYPE_ 256 T : 1; SIG_VALTYPE_ 258 D 2;
'''
    samples, _ = read(candump("100#000000C03F", "100#0100002040", "101#0000C03FC0100000", "102#000000000000F83F"), dbc)
    assert named(samples) == [("M.S", 0), ("M.T", 1.5), ("M.S", 1), ("M.T_2", 2.5), ("Savvy.F", 1.5),
                              ("Savvy.G-2", -2.25), ("Wide.D", 1.5)]


@pytest.mark.parametrize("dbc, words", [
    (ONE_SIGNAL + "SIG_VALTYPE_ 256 a : 1;", "a.dbc:3: SIG_VALTYPE_ names no signal"),
    (ONE_SIGNAL + "SIG_VALTYPE 256 A : 1;", 'a.dbc:3: "SIG_VALTYPE" is no keyword'),
    ("SIG_VALTYPE_ 256 A : 1;\n" + ONE_SIGNAL, "a.dbc:1: SIG_VALTYPE_ names no signal"),
    (ONE_SIGNAL + ' SG_ B : 60|16@1+ (1,0) [0|0] "" E', "a.dbc:3: M.B lies beyond the 8 bytes"),
    (ONE_SIGNAL + ' SG_ B m1 : 16|8@1+ (1,0) [0|0] "" E', "a.dbc:3: M.B never appears"),
    (ONE_SIGNAL + "SG_MUL_VAL_ 256 B A 1-1;", "a.dbc:3: SG_MUL_VAL_ names no signal")])
def test_a_line_that_cannot_work_is_named_on_loading(read, dbc, words):
    assert words in read(candump("100#0100"), dbc)[1]


@pytest.mark.parametrize("encoding, unit, comment, named", [
    ("utf-8", "°C", "Kühler", None), ("utf-16", "°C", "Kühler", "UTF-16LE"),
    ("cp1252", "m/s²", "Größe der Kühler – außen", "windows-1252"),
    ("gbk", "℃", "电机的温度过高时，这是一个故障，不可以继续行驶", "GB18030")])
def test_units_keep_their_letters_and_another_encoding_is_named(read, encoding, unit, comment, named):
    dbc = ONE_SIGNAL.replace('"V"', f'"{unit}"') + f'CM_ SG_ 256 A "{comment}";'
    samples, account = read(candump("100#0100"), dbc.encode(encoding))
    assert samples[0][3] == unit
    assert f"read a.dbc as {named}" in account if named else "UTF-8" not in account


@pytest.mark.parametrize("piece", ['a" b', '\nCM_ \\"a', '\nCM_ "x";CM_ "y";', "\n"])
def test_loading_takes_time_in_proportion_to_the_file(read, piece):
    began = time.monotonic()
    assert read(candump("100#0100"), ONE_SIGNAL + 'CM_ "' + piece * 200_000 + '";\n')[0]
    assert time.monotonic() - began < 20


@pytest.mark.parametrize("stamps, line", [
    (["(2026-07-01 10:00:59.990000)", "(2026-07-01 10:01:00.000000)", "(2026-07-01 10:01:00.010000)"],
     "can0 100 [2] {} 00"),
    (["(000.000000)", "(000.010000)", "(000.020000)"], "can0  RX - -  100   [2]  {} 00   '..'"),
    (["(000.000000)"] + ["(000.010000)"] * 9, "can0  100   [2]  {} 00"),
    (["(5.000000000)", "(5.010000000)"], "\x1b[1m\x1b[31mcan0\x1b[0m  100   [2]  00`{}"),
    (["(5.00)", "(5.01)"], "can0  100   [02]  0000000{0[1]} 00000000")])
def test_each_of_candumps_styles_has_its_right_times(read, stamps, line):
    samples, _ = read("".join(f" {stamp}  {line.format(f'0{tick % 2}')}\n" for tick, stamp in enumerate(stamps)))
    assert timed(samples) == [(tick / 100, tick % 2) for tick in range(len(stamps))]


def test_candump_without_times_or_with_unsure_differences_is_not_taken_at_its_word(read):
    samples, account = read("  can0  100   [2]  01 00\n  can0  100   [2]  02 00\n")
    assert timed(samples) == [(0, 1), (0.001, 2)] and "has no times" in account
    for count, jitter in (5, 37), (100, 37), (1000, 0):
        log = "".join(f"(000.0100{tick * jitter % 50:02}) can0 100#0100\n" for tick in range(count))
        assert "candump -td" in read(log, status=1)[1]


@pytest.mark.parametrize("place, wrong", [(0, 0), (0, 1_700_050_000), (1, 9_700_000_000), (5, 0), (9, 1_700_050_000)])
def test_one_bad_stamp_moves_no_other(read, place, wrong):
    stamps = [wrong if tick == place else 1_700_000_000 + tick / 4 for tick in range(10)]
    samples, account = read("".join(f"({stamp:.6f}) can0 100#{tick:02X}00\n" for tick, stamp in enumerate(stamps)))
    assert [sample[2] for sample in samples] == list(range(10)) and f"(line {place + 1})" in account
    first = 0.25 if place == 0 else 0
    assert [sample[0] for tick, sample in enumerate(samples) if tick != place] == [
        tick / 4 - first for tick in range(10) if tick != place]
    assert samples[-1][0] <= 2.25


def rmc(clock, knots=10, position="4800.0,N,01100.0,E", state="A"):
    return sentence(f"GNRMC,{clock},{state},{position},{knots},90.0,211226,,")


def gga(second):
    return sentence(f"GNGGA,10000{second},4800.0,N,01100.00{second},E,1,12,0.8,500.0,M,47.0,M,,")


def vtg(kmh):
    return sentence(f"GNVTG,90.0,T,,M,,N,{kmh},K,A")


@pytest.mark.parametrize("log, wanted", [
    ("".join(vtg(10 * second) + gga(second) for second in range(3)), [(0, 0), (1, 10), (2, 20)]),
    ("".join(gga(second) + vtg(10 * second) for second in range(3)), [(0, 0), (1, 10), (2, 20)]),
    (vtg(99) + gga(0) + rmc(100000) + vtg(99) + gga(1) + rmc(100001), [(0, 18.52), (1, 18.52)]),
    (rmc(100000) + rmc(235947, state="V") + rmc(235948, state="V") + rmc(100005), [(0, 18.52), (5, 18.52)]),
    (rmc(100000) + rmc(100001, 0, "0000.0,N,00000.0,E") + vtg(0) + rmc(100002), [(0, 18.52), (2, 18.52)]),
    (rmc(100000) + rmc(100001) + rmc(150002) + rmc(100003) + rmc(100004), [(second, 18.52) for second in range(5)])],
    ids=["VTG first", "VTG last", "begun at a VTG", "reset", "zero fix", "bad stamp"])
def test_speeds_have_the_times_of_their_fixes(read, log, wanted):
    assert timed(read(log, ONE_SIGNAL, "--signal", "GPS.Speed")[0]) == wanted


def test_gns_is_a_fix_unless_no_system_has_one(read):
    log = "".join(sentence(f"GNGNS,10000{second},4800.0,N,01100.0,E,{modes},14,0.8,50{second},47.0,,,V")
                  for second, modes in enumerate(["AAAN", "NNNN", "NA"]))
    assert timed(read(log, ONE_SIGNAL, "--signal", "GPS.Altitude")[0]) == [(0, 500), (2, 502)]


def test_the_cars_settings_may_have_any_line_ends(paddock, tmp_path):
    (tmp_path / "car.toml").write_bytes(b'name = "T"\rnumber = "five"\r')
    assert "car.toml:2: number:" in paddock.run(CAR, "--config", tmp_path / "car.toml", status=2).stderr
