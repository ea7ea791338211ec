"""--mqtt and --influx, against the real mosquitto and influxdb."""
import json
import signal
import time
import urllib.parse

import pytest

from rig import PIT, wait_until
from rig.programs import free_port
from rig.sensors import DEMO_DBC, FULL_BUS
from rig.servers import Influx, Mosquitto, make_certificate

IDS = 20


def numbered_bus(paddock, seconds, rate, size=8):
    """Each frame holds its number. Returns the car's arguments, and the pit's."""
    log, dbc = paddock.folder / "bus.log", paddock.folder / "bus.dbc"
    log.write_text("".join(f"({number / rate:.6f}) can0 {0x100 + number % IDS:03X}#{'#0' * (size > 8)}{number:08X}"
                           f"{'00' * (size - 4)}\n" for number in range(seconds * rate)))
    dbc.write_text("".join(f'BO_ {0x100 + index} M{index}: 8 X\n SG_ Number : 7|32@0+ (1,0) [0|0] "" X\n'
                           for index in range(IDS)))
    return ("--can", log), ("--dbc", dbc)


def feeds(line, key):
    return [feed[key] for feed in line["feeds"].values()]


def assert_has_every_frame(broker, database, count, rate):
    """Each once in the database, and at the time at which it was captured."""
    def heard():
        return {row["Number"]: row["time"] for _, row in broker.rows() if "Number" in row}

    wait_until(lambda: broker.heard.stat().st_size > 30 * count and len(heard()) == count, 60, lambda: len(heard()))
    stored = sorted((row["Number"], row["time"]) for _, row in database.rows() if "Number" in row)
    assert [number for number, _ in stored] == list(range(count))
    zero = stored[0][1]
    assert all(abs(at - zero - number * 1e9 / rate) < 2000 for number, at in stored)
    assert all(abs(at - zero / 1e9 - number / rate) < 0.005 for number, at in heard().items())
    return zero / 1e9


@pytest.mark.parametrize("seconds, outage, size", [(8, 5, 64), pytest.param(45, 30, 8, marks=pytest.mark.full)])
def test_servers_that_are_killed_in_mid_run_get_every_sample_of_a_full_bus(paddock, tmp_path, seconds, outage, size):
    """Either outage is more than a feed holds in memory, so the rest comes from the recording."""
    broker, database = Mosquitto(paddock), Influx(paddock)
    broker.subscribe()
    bus, dbc = numbered_bus(paddock, seconds, FULL_BUS, size)
    pit = paddock.pit(*dbc, "--record", tmp_path / "pit", "--mqtt", broker.url, "--influx", database.url)
    began = time.time()
    paddock.car(*bus)
    pit.wait_for(lambda line: min(feeds(line, "samples")) > 0)
    broker.kill()
    database.kill()
    line = pit.wait_for(lambda line: min(feeds(line, "behind_ms")) > outage * 1000, outage + 30)
    assert feeds(line, "state") == ["failed"] * 2 and line["video"]["fps"] > 0
    broker.start()
    database.start()
    line = pit.wait_for(lambda line: feeds(line, "samples") == [seconds * FULL_BUS] * 2, 90)
    assert (feeds(line, "state"), feeds(line, "behind_ms"), feeds(line, "loss")) == (["ok"] * 2, [0] * 2, [""] * 2)
    assert 0 < assert_has_every_frame(broker, database, seconds * FULL_BUS, FULL_BUS) - began < 5


@pytest.mark.full
def test_a_restarted_pit_sends_what_a_stalled_server_missed_and_an_export_adds_no_twins(paddock, tmp_path):
    broker, database = Mosquitto(paddock), Influx(paddock)
    broker.subscribe()
    bus, dbc = numbered_bus(paddock, 7, 100)
    options = *dbc, "--math", "Seconds=integral(M0.Number * 0 + 1)", "--mqtt", broker.url, "--influx", database.url
    paddock.car(*bus)
    pit = paddock.pit(*options, "--record", tmp_path / "pit")
    pit.wait_for(lambda line: min(feeds(line, "samples")) > 0)
    database.program.process.send_signal(signal.SIGSTOP)
    line = pit.wait_for(lambda line: line["feeds"]["influx"]["behind_ms"] > 800)
    assert line["feeds"]["mqtt"]["behind_ms"] < line["feeds"]["influx"]["behind_ms"]
    pit.stop()
    assert "InfluxDB lacks the last" in pit.log
    database.program.process.send_signal(signal.SIGCONT)
    pit = paddock.pit(*options, "--record", tmp_path / "pit")
    wait_until(lambda: any(row.get("Number") == 699 for _, row in database.rows()), explain=lambda: pit.log)
    pit.stop()
    zero = assert_has_every_frame(broker, database, 700, 100)
    for server in broker, database:
        assert max(row.get("Seconds", 0) for _, row in server.rows()) == pytest.approx(6.8)
    paddock.run(PIT, "export", next((tmp_path / "pit/Test").iterdir()), *options)
    assert assert_has_every_frame(broker, database, 700, 100) == zero


def test_an_export_goes_in_requests_that_a_proxy_would_pass(paddock):
    database = Influx(paddock)
    (_, log), dbc = numbered_bus(paddock, 5, FULL_BUS)
    paddock.run(PIT, "export", log, *dbc, "--influx", database.url)
    assert sorted(row["Number"] for _, row in database.rows()) == list(range(5 * FULL_BUS))


def test_a_pit_that_never_reaches_the_server_keeps_what_an_earlier_one_has_sent(paddock, tmp_path):
    broker = Mosquitto(paddock)
    paddock.car("--can", "demo")
    options = "--dbc", DEMO_DBC, "--math", "Turns=integral(Engine.Speed)", "--mqtt", broker.url

    def sent_by_a_pit(condition):
        pit = paddock.pit(*options, "--record", tmp_path / "pit")
        pit.wait_for(condition)
        pit.stop()
        return json.loads(next(tmp_path.glob("pit/Test/*/feed-mqtt.json")).read_text())["frames_to_us"]

    sent = sent_by_a_pit(lambda line: line["time_s"] > 2 and min(feeds(line, "samples")) > 0)
    broker.kill()
    assert sent_by_a_pit(lambda line: line["time_s"] > 2 and line["sensors"]["frames"] > 0) == sent > 0


def test_a_pit_that_records_nothing_feeds_a_server_that_starts_late(paddock):
    broker = Mosquitto(paddock)
    broker.subscribe()
    broker.kill()
    bus, dbc = numbered_bus(paddock, 1, 50)
    paddock.car(*bus)
    pit = paddock.pit(*dbc, "--mqtt", broker.url)
    pit.wait_for(lambda line: line["sensors"]["frames"] == 50 and "cannot reach" in line["feeds"]["mqtt"]["detail"])
    broker.start()
    wait_until(lambda: len({row["Number"] for _, row in broker.rows()}) == 50, explain=lambda: pit.log)


def test_names_stay_names_and_frames_of_one_time_stay_apart(paddock, tmp_path):
    broker, database = Mosquitto(paddock), Influx(paddock)
    broker.subscribe()
    log = tmp_path / "#1 a,b=c+.log"
    log.write_text("(1700000000.5) can0 100#010200000000C07F\n(1700000000.5) can0 100#0304\n")
    (tmp_path / "a.dbc").write_text('''BO_ 256 M: 8 X
 SG_ time : 0|8@1+ (1,0) [0|0] "" X
 SG_ B : 8|8@1+ (1,0) [0|0] "" X
 SG_ NoNumber : 32|32@1+ (1,0) [0|0] "" X
SIG_VALTYPE_ 256 NoNumber : 1;
BA_ "SystemMessageLongSymbol" BO_ 256 "a/b +#,x=1";
BA_ "SystemSignalLongSymbol" SG_ 256 B "ü =1,c";
''')
    paddock.run(PIT, "export", log, broker.url, "--dbc", tmp_path / "a.dbc", "--influx", database.url)
    fields = [{"time_": 1, "ü =1,c": 2}, {"time_": 3, "ü =1,c": 4}]
    assert database.rows() == [("a/b +#,x=1", {"time": 1700000000_500000000 + place, "car": log.stem, **row})
                               for place, row in enumerate(fields)]
    topics, rows = zip(*wait_until(broker.rows))
    assert list(rows) == [{"time": 1700000000.5, **row} for row in fields]
    assert [urllib.parse.unquote(level) for level in topics[0].split("/")] == ["pitlink", log.stem, "a/b +#,x=1"]


@pytest.mark.parametrize("server, scheme, variable", [(Mosquitto, "mqtts", "PITLINK_MQTT_PASSWORD"),
                                                      (Influx, "https", "PITLINK_INFLUX_PASSWORD")])
def test_passwords_come_from_the_environment_and_certificates_are_checked(paddock, tmp_path, server, scheme, variable):
    tls = make_certificate(tmp_path)
    port = server(paddock, "s3cret", tls).port
    paddock.env.update({variable: "s3cret", "no_proxy": "*"})
    (tmp_path / "a.log").write_text("(1700000000.0) can0 100#0100\n")

    def send(host, *options, status=1):
        said = paddock.run(PIT, "export", tmp_path / "a.log", f"{scheme}://{host}:{port}", "--dbc", DEMO_DBC, *options,
                           status=status).stderr
        assert "s3cret" not in said
        return said

    assert "exported 1 sample" in send("team@localhost", "--feed-ca", tls[0], status=0)
    assert "is not trusted" in send("team@localhost")
    assert "is not trusted" in send("team@localhost", "--feed-ca", make_certificate(tmp_path, "other")[0])
    assert "another host's" in send("team@127.0.0.1", "--feed-ca", tls[0])
    assert variable in send("team:s3cret@localhost", status=2)
    paddock.env[variable] = "wrong"
    assert variable in send("team@localhost", "--feed-ca", tls[0])


def test_wrong_urls_and_absent_servers_are_explained(paddock, tmp_path):
    (tmp_path / "a.log").write_text("(1.0) can0 100#0100\n")
    port = free_port()
    for option, url, words, status in (
            ("--mqtt", "127.0.0.1", "must be mqtt://", 2), ("--mqtt", "mqtt://127.0.0.1/a/+", "plain text", 2),
            ("--influx", "http://127.0.0.1/write?db=a&u=b&p=c", "PITLINK_INFLUX_PASSWORD", 2),
            ("--influx", "http://127.0.0.1/write?db=a&precision=s", "nanoseconds", 2),
            ("--mqtt", f"mqtt://127.0.0.1:{port}", "cannot reach", 1),
            ("--influx", f"http://127.0.0.1:{port}", "cannot reach", 1)):
        assert words in paddock.run(PIT, "export", tmp_path / "a.log", "--dbc", DEMO_DBC, option, url,
                                    status=status).stderr
