"""The live site, built once and served from a sub-path as any static host would serve it."""

import os
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import building
import pytest
from browser.conftest import browser, chromium, complaints, open_tab, page, patient  # noqa: F401

SUB_PATH = "/~lecturer/my%20course/"
LONGEST_BUILD = 1800  # seconds


@pytest.fixture(scope="session")
def site(chromium, tmp_path_factory):  # noqa: F811
    """The folder that SURVTEACH_SITE names, or else one that the first worker builds for all."""
    if built := os.environ.get("SURVTEACH_SITE"):
        return Path(built).resolve()
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    folder, over = shared / "live-site", shared / "live-site-is-over"
    try:
        folder.mkdir()
    except FileExistsError:
        deadline = time.monotonic() + LONGEST_BUILD
        while not over.exists() and time.monotonic() < deadline:
            time.sleep(0.5)
    else:
        try:
            building.build(folder)
        finally:
            over.touch()
    assert (folder / "index.html").exists(), "Another worker could not build the site."
    return folder


class Host(SimpleHTTPRequestHandler):
    """Serves nothing outside the sub-path, and notes what it is asked for."""

    def send_head(self):
        if not self.path.startswith(SUB_PATH):
            return self.send_error(404)
        self.server.asked.append(self.path.removeprefix(SUB_PATH))
        return super().send_head()

    def translate_path(self, path):
        return super().translate_path(path.removeprefix(SUB_PATH))

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def host(site):
    """The server. Its list `asked` has the path within the site of each request."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Host, directory=site)) as server:
        server.asked = []
        Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def address(host):
    """The site's address, which ends in a slash."""
    return f"http://127.0.0.1:{host.server_port}{SUB_PATH}"
