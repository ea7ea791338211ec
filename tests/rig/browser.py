"""Real Chromium on the pit's page, and plain requests to the same routes."""
import http.client
import json
import os
import shutil
import ssl
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

from rig import wait_until
from rig.programs import Paddock, Pit, free_port

PROBE = Path(__file__).with_name("page_probe.js").read_text()


def serving_pit(paddock: Paddock, *arguments: object, host: str = "127.0.0.1", port: int = 0,
                **options: Any) -> tuple[Pit, str, str]:
    """The pit, its watch address and its engineer's address."""
    pit = paddock.pit("--web", f"{host}:{port or free_port()}", *arguments, **options)
    web = wait_until(lambda: pit.stats, explain=lambda: pit.log)[0]["web"]
    return pit, web["watch_url"], web["engineer_url"]


def ask(url: str, route: str = "", body: object = None, **headers: str) -> http.client.HTTPResponse:
    """A POST if there is a body. The answer's own is in `content`."""
    parts = urlsplit(url)
    trusting = ssl.create_default_context()
    trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
    connection = (http.client.HTTPSConnection(parts.netloc, context=trusting, timeout=20) if parts.scheme == "https"
                  else http.client.HTTPConnection(parts.netloc, timeout=20))
    connection.request("GET" if body is None else "POST", parts.path + route,
                       json.dumps(body) if isinstance(body, dict) else body,
                       {name.replace("_", "-"): value for name, value in headers.items()})
    response = connection.getresponse()
    response.content = response.read()
    connection.close()
    return response


def api(url: str, route: str, body: object = None) -> Any:
    response = ask(url, "api/" + route, body)
    assert response.status == 200, response.content
    return json.loads(response.content)


class Browser:
    def __init__(self, folder: Path, *flags: str):
        self.downloads = folder / "downloads"
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.accept_insecure_certs = True
        options.add_experimental_option("prefs", {"download.default_directory": str(self.downloads)})
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        for flag in ("--headless=new", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
                     "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
                     "--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream",
                     "--autoplay-policy=no-user-gesture-required", "--window-size=1366,768", *flags):
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        self.before_each_page(PROBE)

    def before_each_page(self, script: str) -> None:
        self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": script})

    def open(self, url: str) -> "Browser":
        self.driver.get(url)
        return self

    def resize(self, width: int, height: int, touch: bool = False, scale: int = 1) -> None:
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                    {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": touch})
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": touch})

    def run(self, script: str, *arguments: object) -> Any:
        return self.driver.execute_script(script, *arguments)

    def find(self, selector: str) -> WebElement:
        """Waits until it is on show."""
        return wait_until(lambda: next((found for found in self.driver.find_elements(By.CSS_SELECTOR, selector)
                                        if found.is_displayed()), None), explain=lambda: f"{selector}\n{self.text()}")

    def click(self, *selectors: str) -> None:
        for selector in selectors:
            found = self.find(selector)
            self.run("arguments[0].scrollIntoView({block: 'center'})", found)
            found.click()

    def text(self, selector: str = "body") -> str:
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def wait_for_text(self, selector: str, words: str, seconds: float = 30) -> None:
        wait_until(lambda: words in self.text(selector), seconds, self.text)

    def is_live(self) -> bool:
        return self.run("return probe.frames > 0 && !document.querySelector('#screen.stale')")

    def wait_for_pictures(self, count: int = 10) -> None:
        """Until so many more have been shown, and the last is marked as live."""
        before = self.run("return probe.frames")
        wait_until(lambda: self.run("return probe.frames") >= before + count and self.is_live(),
                   explain=lambda: f"{self.text()}\n{self.call()}\n{self.errors()}")

    def call(self) -> dict[str, Any]:
        """What the browser says about its latest call."""
        return self.run("return probe.describeCall()")

    def errors(self) -> list[str]:
        """Those of the page's own code, and anything that its security policy had to stop."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE" and entry["source"] != "network"
                # Chromium remarks on any download over plain http.
                and "over an insecure connection" not in entry["message"]]

    def close(self) -> None:
        self.driver.quit()
