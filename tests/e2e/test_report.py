"""`pitlink-car report`: all that a bug report needs, and no secret."""
import tarfile

import pytest

from rig import CAR

PASSWORD = "hunter 2 is long"
DEVICES = 'camera = "demo"\ncamera_size = "320x180"\nmic = "none"\nspeaker = "none"\nrecord = "none"\n'


def report(paddock, settings, encoding="utf-8"):
    config, archive = paddock.folder / "car.toml", paddock.folder / "my $(report).tar.gz"
    config.write_text(settings, encoding=encoding)
    paddock.run(CAR, "report", archive, "--config", config, "--key", paddock.key)
    with tarfile.open(archive) as packed:
        return {member.name.split("/")[1]: packed.extractfile(member).read().decode(errors="replace")
                for member in packed if member.isfile()}


def test_it_holds_the_check_the_devices_the_versions_and_the_config(paddock):
    code = paddock.key.read_text().strip()
    pages = report(paddock, f'{DEVICES}name = "{code.lower()}"\nwifi_name = "{PASSWORD}"\n'
                            f'wifi_password = """\n{PASSWORD}"""\n#wifi_password = "last year"\n')
    assert "ok   camera: demo" in pages["check.txt"] and "Cameras" in pages["devices.txt"]
    assert paddock.run(CAR, "--version").stdout in pages["versions.txt"] and "libavcodec" in pages["versions.txt"]
    assert "camera_size = '320x180'" in pages["config.txt"]
    assert {"modes.txt", "log.txt", "network.txt"} <= pages.keys()
    for secret in PASSWORD, code, "last year":
        assert secret.lower() not in "".join(pages.values()).lower()


@pytest.mark.parametrize("line", [f'wifi_pasword = "{PASSWORD}"', f"wifi_password = {PASSWORD}",
                                  f'wifi_password = "{PASSWORD}', f'[wifi]\npassword = "{PASSWORD}"',
                                  f'wifi_password = "{PASSWORD}é"'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_config_that_does_not_load_is_reported_without_its_password(paddock, line, encoding):
    pages = report(paddock, f"{DEVICES}{line}\n", encoding)
    assert "FIX  config: " in pages["check.txt"] and "camera = 'demo'" in pages["config.txt"]
    assert "hunter" not in "".join(pages.values())


def test_a_password_of_digits_without_quotes_is_withheld_too(paddock):
    pages = report(paddock, f"{DEVICES}wifi_password = 12345678901234567890\n")
    assert "car.toml:6" in pages["check.txt"] and "1234567890" not in "".join(pages.values())


def test_it_replaces_no_file_and_names_a_missing_folder(paddock, tmp_path):
    before = paddock.key.read_text()
    assert "exists already" in paddock.run(CAR, "report", paddock.key, "--config", "/dev/null", status=1).stderr
    assert paddock.key.read_text() == before
    assert "cannot write to" in paddock.run(CAR, "report", tmp_path / "no/r.tgz", "--config", "/dev/null",
                                            status=1).stderr
