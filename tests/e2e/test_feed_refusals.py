"""What a server does not take. InfluxDB 3 is a mock, made from its source."""
import http.server
import json
import threading

import pytest

from rig import PIT, ROOT
from rig.servers import Mosquitto

FAULT = ROOT / "tests/faults/mqtt-denied-counts-as-sent"
EXPORT = PIT, "export", FAULT / "a.log", "--dbc", FAULT / "a.dbc"


def test_a_broker_that_denies_a_topic(paddock):
    broker = Mosquitto(paddock)
    broker.kill()
    (broker.folder / "acl").write_text("topic readwrite team/#\n")
    broker.config.write_text(f"acl_file {broker.folder}/acl\n" + broker.config.read_text())
    broker.start()
    assert "pitlink/a/Engine: Not authorized" in paddock.run(*EXPORT, "--mqtt", broker.url, status=1).stderr
    assert "exported 5 samples" in paddock.run(*EXPORT, "--mqtt", broker.url + "/team").stderr


class Influx3(http.server.BaseHTTPRequestHandler):
    def answer(self, status, body, **headers):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body.encode())

    def do_GET(self):
        self.answer(200, "{}", **({"X_Influxdb_Version": "3.4.0"} if self.server.names_itself else {}))

    def do_POST(self):
        lines = self.rfile.read(int(self.headers["Content-Length"])).decode().splitlines()
        if not lines:
            return self.answer(400, "write buffer error: incoming write was empty")
        self.server.requests.append((self.path, self.headers["Authorization"], lines))
        refused = [{"original_line": line, "error_message": "invalid column type"} for line in lines * 100]
        if self.server.refuses:
            return self.answer(400, json.dumps({"error": "partial write of line protocol occurred", "data": refused}))
        self.answer(204, "")

    def log_message(self, *_):
        pass


@pytest.mark.parametrize("names_itself, path", [(True, "/team"), (False, "/api/v2/write?org=x&bucket=team")])
def test_influxdb_3_gets_its_own_path_and_its_refusal_is_final(paddock, names_itself, path):
    with http.server.HTTPServer(("127.0.0.1", 0), Influx3) as server:
        server.names_itself, server.refuses, server.requests = names_itself, False, []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        paddock.env["PITLINK_INFLUX_TOKEN"] = "secret"
        job = *EXPORT, "--influx", f"http://127.0.0.1:{server.server_port}{path}"
        paddock.run(*job)
        (asked, login, lines), = server.requests
        assert asked.startswith("/api/v3/write_lp?db=team&") and "no_sync=true" in asked
        assert login == "Bearer secret" and len(lines) == 5
        server.refuses = True
        assert "invalid column type" in paddock.run(*job, status=1).stderr and len(server.requests) == 2
        server.shutdown()
