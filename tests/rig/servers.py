"""The real mosquitto and influxdb, on the loopback, with their files in the test's folder."""
import json
import socket
import ssl
import subprocess
import urllib.parse
import urllib.request
from pathlib import Path

from rig import wait_until
from rig.programs import Paddock, Program, free_port


def make_certificate(folder: Path, host: str = "localhost") -> tuple[Path, Path]:
    certificate, key = folder / f"{host}.pem", folder / f"{host}.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes",
                    "-subj", f"/CN={host}", "-addext", f"subjectAltName=DNS:{host}", "-days", "2", "-out", certificate,
                    "-keyout", key], check=True, capture_output=True)
    return certificate, key


class Server:
    def __init__(self, paddock: Paddock, name: str):
        self.paddock, self.port = paddock, free_port()
        self.folder = paddock.folder / f"{name}-{self.port}"
        self.folder.mkdir()
        self.config = self.folder / "config"
        self.command: list = []

    def start(self) -> None:
        self.program = self.paddock.start(Program, self.command, stdout=subprocess.DEVNULL)
        wait_until(self.listens, 60, lambda: self.program.log)

    def listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self) -> None:
        self.program.kill()


class Mosquitto(Server):
    def __init__(self, paddock: Paddock, password: str = "", tls: tuple = ()):
        super().__init__(paddock, "mosquitto")
        lines = ["user root", "persistence true", f"persistence_location {self.folder}/", "autosave_interval 1",
                 "max_queued_messages 100000", f"allow_anonymous {'false' if password else 'true'}",
                 f"listener {self.port} 127.0.0.1"]
        if password:
            paddock.run("mosquitto_passwd", "-b", "-c", self.folder / "passwords", "team", password)
            lines.append(f"password_file {self.folder}/passwords")
        if tls:
            lines += [f"certfile {tls[0]}", f"keyfile {tls[1]}"]
        self.config.write_text("\n".join(lines) + "\n")
        self.command = ["/usr/sbin/mosquitto", "-c", self.config]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.heard = self.folder / "heard"
        self.start()

    def subscribe(self) -> None:
        """With a lasting session, which the broker has saved when this returns."""
        with open(self.heard, "wb") as heard:
            self.paddock.start(Program, ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(self.port), "-c", "-i", "garage",
                                         "-q", "1", "-t", "pitlink/#", "-F", "%t\t%p"], stdout=heard)
        saved = self.folder / "mosquitto.db"
        wait_until(lambda: saved.exists() and b"pitlink/#" in saved.read_bytes())

    def rows(self) -> list[tuple[str, dict]]:
        lines = (line.split("\t") for line in self.heard.read_text().split("\n")[:-1])
        return [(topic, row) for topic, payload in lines for row in json.loads(payload)]


class Influx(Server):
    def __init__(self, paddock: Paddock, password: str = "", tls: tuple = ()):
        super().__init__(paddock, "influx")
        self.config.write_text(f'''
reporting-enabled = false
reporting-disabled = true
bind-address = "127.0.0.1:{free_port()}"
[meta]
dir = "{self.folder}/meta"
[data]
dir = "{self.folder}/data"
wal-dir = "{self.folder}/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:{self.port}"
log-enabled = false
# What nginx allows by default, in front of a team's server.
max-body-size = 1048576
auth-enabled = {str(bool(password)).lower()}
''' + (f'https-enabled = true\nhttps-certificate = "{tls[0]}"\nhttps-private-key = "{tls[1]}"\n' if tls else ""))
        self.command = ["influxd", "run", "-config", self.config]
        self.url = f"{'https://localhost' if tls else 'http://127.0.0.1'}:{self.port}"
        self.login = {"u": "team", "p": password} if password else {}
        trust = ssl.create_default_context(cafile=tls[0]) if tls else None
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}),
                                                  urllib.request.HTTPSHandler(context=trust))
        self.start()
        if password:
            self.query(f"CREATE USER team WITH PASSWORD '{password}' WITH ALL PRIVILEGES")

    def query(self, statement: str) -> list[dict]:
        """The series, with times in nanoseconds."""
        form = urllib.parse.urlencode({"db": "pitlink", "epoch": "ns", "q": statement, **self.login})
        with self.opener.open(f"{self.url}/query", form.encode()) as answer:
            return json.load(answer)["results"][0].get("series", [])

    def rows(self) -> list[tuple[str, dict]]:
        return [(series["name"], {key: value for key, value in zip(series["columns"], row) if value is not None})
                for series in self.query("SELECT * FROM /.*/") for row in series["values"]]
