"""A JupyterLab server, and a learner's hands and eyes in one tab of it."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
from playwright.sync_api import expect

PATIENCE = 180  # seconds; a busy machine is slow to start a kernel
FLAGS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--expose-app-in-browser",
    "--LanguageServerManager.autodetect=False",
    # Each of these would otherwise ask another host.
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
NOTEBOOK = "jupyterapp.shell.currentWidget.content"
SESSION = "jupyterapp.shell.currentWidget.sessionContext"
CHAPTER = "04-kaplan-meier.ipynb"
WAKE = "Run All Cells"


@contextmanager
def serving(home, *command):
    """Run `python -m` with a command that starts JupyterLab, and give the address to open.

    Jupyter's own files are all under `home`, and are kept for the next server.
    """
    for plugin, settings in SETTINGS.items():
        file = home / f"config/lab/user-settings/@jupyterlab/{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(settings))
    env = {k: v for k, v in os.environ.items() if not k.startswith(("JUPYTER", "MPLBACKEND"))}
    env |= {f"JUPYTER_{k.upper()}_DIR": str(home / k) for k in ("config", "data", "runtime")}
    env |= {"IPYTHONDIR": str(home / "ipython"), "JUPYTER_TOKEN": secrets.token_hex()}
    command = [sys.executable, "-m", *map(str, command), *FLAGS]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE
        while not (url := re.search(r"http://127.0.0.1:[1-9]\d*/", (home / "log").read_text())):
            assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.1)
        yield f"{url[0]}?token={env['JUPYTER_TOKEN']}"
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


class Lab:
    """One tab of JupyterLab. Commands turn to a cell; the mouse and keyboard do the rest."""

    def __init__(self, page, address, folder):
        self.page, self.folder = page, folder
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(address)
        self.wait_until_loaded()

    def wait_until_loaded(self):
        self.page.wait_for_function("window.jupyterapp?.shell.currentWidget != null")
        self.page.evaluate("async () => { await jupyterapp.restored; }")

    def open(self, name):
        panel = self.page.evaluate(
            """async (path) => {
                const panel = await jupyterapp.commands.execute("docmanager:open", { path });
                await panel.revealed;
                jupyterapp.shell.activateById(panel.id);
                return panel.id;
            }""",
            name,
        )
        self.page.wait_for_function(
            "path => jupyterapp.shell.currentWidget?.context?.path === path", arg=name
        )
        self.panel = self.page.locator(f'[id="{panel}"]')
        self.cells = nbformat.read(self.folder / name, 4).cells

    def turn_to(self, number):
        self.page.evaluate(f"n => {NOTEBOOK}.scrollToItem(n, 'start')", number)
        cell = self.panel.locator(f'.jp-Cell[data-windowed-list-index="{number}"]')
        # JupyterLab guesses the heights of cells that are off the screen, and so lands short.
        cell.evaluate("cell => cell.scrollIntoView()")
        return cell

    def cell(self, code):
        """The first code cell that holds this text."""
        found = (n for n, c in enumerate(self.cells) if c.cell_type == "code" and code in c.source)
        return self.turn_to(next(found))

    def each(self, wanted):
        """Turn to each cell that is wanted. There must be some."""
        numbers = [n for n, cell in enumerate(self.cells) if wanted(cell)]
        assert numbers
        return ((self.cells[n], self.turn_to(n)) for n in numbers)

    def wait_for_kernel(self):
        self.page.wait_for_function(f"{SESSION}.kernelDisplayStatus === 'idle'")

    def save(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.context.save()")

    def type(self, cell, line):
        """Type over the first line of a cell."""
        cell.locator(".cm-line").first.click()
        for key in ("Home", "Shift+End"):
            self.page.keyboard.press(key)
        self.page.keyboard.insert_text(line)
        expect(cell.locator(".cm-line").first).to_have_text(line)

    def answer(self, cell, line):
        """Type over the first line of a cell, and run it."""
        self.type(cell, line)
        self.page.keyboard.press("ControlOrMeta+Enter")

    def run_all(self):
        self.wait_for_kernel()
        # Stored cells have numbers already, so wait for the kernel's own word on each.
        self.page.evaluate(
            """() => {
                window.replies = [];
                const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
                const heard = replies;
                kernel.anyMessage.connect((_, { msg }) => {
                    if (msg.header.msg_type === "execute_reply") heard.push(msg.content.status);
                });
            }"""
        )
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        count = sum(cell.cell_type == "code" for cell in self.cells)
        self.page.wait_for_function(
            "n => replies.length >= n || replies.includes('error')", arg=count, polling=250
        )
        assert set(self.page.evaluate("replies")) == {"ok"}


def has_picture(cell):
    return any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))


def tagged(tag):
    return lambda cell: tag in cell.metadata.get("tags", [])


def shown(cell):
    """The pictures that are on view in a cell's output."""
    return cell.locator(".jp-OutputArea img:visible")


def seen(picture):
    """The bytes of a picture, once the browser has drawn it."""
    expect(picture).to_have_count(1)
    expect(picture).to_be_visible()
    expect(picture).not_to_have_js_property("naturalWidth", 0)
    return bytes(picture.evaluate("async i => [...await (await fetch(i.src)).bytes()]"))


def choice(cell, letter):
    """The button of a concept question."""
    return cell.get_by_role("button", name=f"({letter})", exact=True)


def reply(cell):
    return cell.locator(".jp-OutputArea-output").last


def assert_the_slider_redraws(cell):
    picture = cell.locator("img.widget-image")
    first, address = seen(picture), picture.get_attribute("src")
    expect(shown(cell)).to_have_count(1)
    expect(cell.get_by_text(WAKE)).to_be_hidden()
    handle = cell.locator(".noUi-handle").first
    at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    track = cell.locator(".noUi-base").first
    end = 1 if at_top else track.bounding_box()["width"] - 1
    handle.drag_to(track, target_position={"x": end, "y": 2})
    expect(picture).not_to_have_attribute("src", address)
    assert seen(picture) != first
