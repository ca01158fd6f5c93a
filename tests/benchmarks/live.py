"""Measure a first visit to a live site: `python tests/benchmarks/live.py DIR`.

DIR is made by `survteach export site DIR --live`. The figures are those of docs/live-site.md.
"""

import argparse
import os
import shutil
import tempfile
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from playwright.sync_api import sync_playwright

CHAPTER = "04-kaplan-meier.ipynb"
PANEL = "window.jupyterapp?.shell.currentWidget"
ERRORS = f"{PANEL}.model.toJSON().cells.flatMap(c => c.outputs ?? []).filter(o => o.ename)"


class Host(SimpleHTTPRequestHandler):
    """Compresses nothing, and counts the bytes of the files that it sends."""

    def copyfile(self, source, out):
        self.server.sent.append(os.fstat(source.fileno()).st_size)
        super().copyfile(source, out)

    def log_message(self, *_):
        pass


def visit(page, server, name):
    def reached(stage):
        seconds, megabytes = time.perf_counter() - start, sum(server.sent) / 1e6
        print(f"| {name} | {stage} | {megabytes:.1f} | {seconds:.0f} |", flush=True)

    server.sent, start = [], time.perf_counter()
    page.goto(f"http://127.0.0.1:{server.server_port}/live/lab/index.html?path={CHAPTER}")
    page.wait_for_function(f"{PANEL}?.context?.isReady", polling=100)
    reached("the chapter can be read")
    page.wait_for_function(f"{PANEL}.sessionContext.kernelDisplayStatus === 'idle'", polling=100)
    reached("Python is ready")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    reached("every cell has run")
    assert not page.evaluate(ERRORS), page.evaluate(ERRORS)
    page.evaluate(f"{PANEL}.context.save()")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", metavar="DIR", type=Path)
    site = parser.parse_args().site
    chromium = shutil.which(os.environ.get("SURVTEACH_CHROMIUM", "chromium"))
    stored = sum(path.stat().st_size for path in (site / "live").rglob("*") if path.is_file())
    print(
        f"live/ holds {stored / 1e6:.0f} MB.\n\n| Visit | Until | MB | Seconds |\n|---|---|--:|--:|"
    )
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), partial(Host, directory=site)) as server,
        tempfile.TemporaryDirectory() as profile,  # on disk, so that it has a browser's usual cache
        sync_playwright() as playwright,
    ):
        Thread(target=server.serve_forever, daemon=True).start()
        flags = ["--disable-gpu", "--disable-background-networking"]
        browser = playwright.chromium.launch_persistent_context(
            profile, executable_path=chromium, args=flags
        )
        browser.set_default_timeout(600_000)
        for name in ("first", "second"):
            with browser.new_page() as page:
                visit(page, server, name)
        browser.close()
        server.shutdown()


if __name__ == "__main__":
    main()
