"""The workbook as a learner meets it: `survteach lab`, and a browser."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from playwright.sync_api import expect

from survteach.samples.locations import NOTEBOOKS

START, OWN_DATA = "00-start-here.ipynb", "16-your-own-data.ipynb"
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


@contextmanager
def serving(home):
    """Run `survteach lab` with all its files under `home`, and give its address and token."""
    for plugin, settings in SETTINGS.items():
        file = home / f"config/lab/user-settings/@jupyterlab/{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(settings))
    env = {k: v for k, v in os.environ.items() if not k.startswith(("JUPYTER", "MPLBACKEND"))}
    env |= {f"JUPYTER_{k.upper()}_DIR": str(home / k) for k in ("config", "data", "runtime")}
    env |= {"IPYTHONDIR": str(home / "ipython"), "JUPYTER_TOKEN": secrets.token_hex()}
    command = [sys.executable, "-m", "survteach", "lab", str(home / "notebooks"), *FLAGS]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE
        while not (url := re.search(r"http://127.0.0.1:[1-9]\d*/", (home / "log").read_text())):
            assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.1)
        yield url[0], env["JUPYTER_TOKEN"]
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


class Lab:
    """One tab of JupyterLab. Commands turn to a cell; the mouse and keyboard do the rest."""

    def __init__(self, page, home):
        self.page, self.home = page, home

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
        self.cells = nbformat.read(self.home / "notebooks" / name, 4).cells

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

    def run_all(self):
        self.page.wait_for_function(
            "jupyterapp.shell.currentWidget.sessionContext.kernelDisplayStatus === 'idle'"
        )
        # Stored cells have numbers already, so wait for the kernel's own word on each.
        self.page.evaluate(
            """() => {
                window.replies = [];
                const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
                kernel.anyMessage.connect((_, { msg }) => {
                    if (msg.header.msg_type === "execute_reply") replies.push(msg.content.status);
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


@pytest.fixture(scope="module")
def heard():
    return []


@pytest.fixture(scope="module")
def tab(open_tab, heard, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    expect.set_options(timeout=60_000)
    with serving(home) as (url, token):
        page = open_tab(heard)
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(f"{url}?token={token}")
        # With no more said, the first chapter opens.
        page.get_by_role("heading", name="Start here").first.wait_for()
        page.evaluate("async () => { await jupyterapp.restored; }")
        yield Lab(page, home)
        page.context.close()
    expect.set_options(timeout=None)


@pytest.fixture
def lab(tab, heard):
    yield tab
    # JupyterLab writes to the console on its own account, so that is not held against us.
    assert [line for line in heard if line.startswith("request to another host")] == []


def copy_of(lab, name, trusted=False):
    """Open the first chapter under another name, which gives it a kernel of its own."""
    notebook = nbformat.read(NOTEBOOKS / START, 4)
    notebook.metadata.title = name  # trust goes by content
    nbformat.write(notebook, lab.home / "notebooks" / name)
    if trusted:
        notary = NotebookNotary(data_dir=str(lab.home / "data"))
        notary.sign(notebook)
        notary.store.close()
    lab.open(name)


def has_picture(cell):
    return any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))


def is_solution(cell):
    return "solution" in cell.metadata.get("tags", [])


def seen(picture):
    """The bytes of a picture, once the browser has drawn it."""
    expect(picture).to_be_visible()
    expect(picture).not_to_have_js_property("naturalWidth", 0)
    return bytes(picture.evaluate("async i => [...await (await fetch(i.src)).bytes()]"))


@pytest.mark.parametrize("trusted", [False, True], ids=["untrusted", "trusted"])
def test_a_chapter_reads_well_before_anything_is_run(lab, trusted):
    copy_of(lab, "trusted.ipynb", trusted=True) if trusted else lab.open(START)
    code = f"{NOTEBOOK}.widgets.find((cell) => cell.model.outputs?.length)"
    assert lab.page.evaluate(f"{code}.model.trusted") == trusted

    for _, cell in lab.each(has_picture):
        assert seen(cell.locator(".jp-OutputArea img")).startswith(b"\x89PNG")
        expect(cell).not_to_contain_text(re.compile("Error displaying widget|Loading widget"))

    def has_maths(cell):
        shown = [o.get("data", {}).get("text/markdown", "") for o in cell.get("outputs", [])]
        prose = cell.source if cell.cell_type == "markdown" else "".join(shown)
        return "$" in prose and not is_solution(cell)

    for _, cell in lab.each(has_maths):
        expect(cell.locator("mjx-container").first).to_be_visible()
        expect(cell.locator("mjx-merror")).to_have_count(0)
        expect(cell.locator(".jp-RenderedMarkdown")).not_to_contain_text("$")

    assert_solutions_are_kept_back(lab)


def assert_solutions_are_kept_back(lab):
    for stored, cell in lab.each(is_solution):
        expect(cell.locator(".jp-InputPlaceholder")).to_be_visible()
        expect(cell.locator(".cm-content")).to_be_hidden()
        title = re.match(r"# Solution \d+\.\d+\n", stored.source)[0].strip()
        words = re.sub(r"\[\d*\]:", "", cell.inner_text().replace(title, ""))
        # All else on view is the tick of its check, or the lid of a drill's working.
        lid = r"(<details><summary>)?Worked solution(</summary>)?"
        tick = r"✓ \**Right\.\**( It passed on \d+ samples\.)?"
        assert re.fullmatch(rf"\s*({lid}|{tick})?\s*", words), words


@pytest.fixture(scope="module")
def already_run(tab):
    copy_of(tab, "run.ipynb")
    tab.run_all()


@pytest.fixture
def running(lab, already_run):
    lab.open("run.ipynb")
    return lab


def test_moving_a_slider_changes_the_picture(running):
    cell = running.cell('st.explorer("0-shortcuts")')
    picture, readout = cell.locator("img.widget-image"), cell.locator(".widget-readout")
    first, address = seen(picture), picture.get_attribute("src")
    expect(cell.locator(".jp-OutputArea img")).to_have_count(1)
    expect(readout).to_have_text("20")

    handle, track = cell.locator(".noUi-handle"), cell.locator(".noUi-base")
    handle.drag_to(track, target_position={"x": track.bounding_box()["width"] - 1, "y": 2})
    expect(readout).to_have_text("90")
    expect(picture).not_to_have_attribute("src", address)
    assert seen(picture) != first


def test_a_wrong_and_then_a_right_answer_get_their_feedback(running):
    cell = running.cell("censored = ...")
    feedback = cell.locator(".jp-OutputArea-output")
    expect(feedback).to_contain_text("Not tried yet.")
    # The batteries are 3 5+ 7 8 12+: three ran out and two are censored.
    for answer, reply in [
        (3, "✗ Not yet. You counted the batteries that were seen to run out."),
        (9, "✗ Not yet. Hint: Count the plus signs."),
        (2, "✓ Right."),
    ]:
        cell.locator(".cm-line").first.click()
        for key in ("Home", "Shift+End"):
            running.page.keyboard.press(key)
        running.page.keyboard.insert_text(f"censored = {answer}")
        expect(cell.locator(".cm-line").first).to_have_text(f"censored = {answer}")
        running.page.keyboard.press("ControlOrMeta+Enter")
        expect(feedback).to_contain_text(reply)


def test_run_all_gives_no_solution_away_until_it_is_asked_for(running):
    assert_solutions_are_kept_back(running)
    cell = running.cell("# Solution 0.2")
    cell.locator(".jp-InputPlaceholder .jp-Placeholder-content").click()
    expect(cell.locator(".cm-content")).to_contain_text("Three batteries were seen to run out.")
    cell = running.cell("# Solution 0.3")
    cell.get_by_text("Worked solution").click()
    expect(cell.get_by_text("A censored battery lasted longer")).to_be_visible()


# Synthetic, and saved as a spreadsheet would: a code page, a title, semicolons, decimal commas.
MESSY = "\r\n".join(
    [
        "Essai de durée;;;",
        ";;;",
        "Durée $a$;<b>état</b>;Lot;",
        "1,5;<b>cassé</b>;$a$;",
        "2,5; en marche ;$a$;",
        "4,0;<b>cassé</b>;$a$;",
        ";;;",
        "3,5;<b>cassé</b>;<b>B;",
        "6,5;<b>cassé</b>;<b>B;",
        "8,0;en marche;<b>B;",
        "9,5;<b>cassé</b>;<b>B;",
    ]
).encode("cp1252")


def test_the_upload_control_takes_a_messy_file_to_a_curve(lab):
    lab.open(OWN_DATA)
    lab.run_all()
    control = lab.cell("st.upload()").locator(".jp-OutputArea")
    picture, status = control.locator("img.widget-image"), control.get_by_role("status")
    example = seen(picture)

    with lab.page.expect_file_chooser() as chooser:
        control.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files({"name": "<b>$a$.csv", "mimeType": "text/csv", "buffer": MESSY})
    expect(control).to_contain_text("<b>$a$.csv: 7 rows.")
    expect(control.locator("th")).to_have_text(["Durée $a$", "<b>état</b>", "Lot"])
    expect(control.locator("tbody tr").first.locator("td")).to_have_text(
        ["1.5", "<b>cassé</b>", "$a$"]
    )
    expect(status).to_contain_text("No curve yet")
    expect(picture).to_be_hidden()

    def pick(menu, text):
        option = control.get_by_label(menu).get_by_text(text, exact=True)
        control.get_by_label(menu).select_option(element=option.element_handle())

    pick("Time or start date", "Durée $a$")
    expect(status).to_contain_text("With no event column")
    pick("Event column", "<b>état</b>")
    expect(status).to_contain_text("choose what counts as the event")
    pick("Event values", "<b>cassé</b>")
    expect(status).to_contain_text(re.compile("Drawn.*7 subjects.*5 events"))
    together, address = seen(picture), picture.get_attribute("src")
    pick("Groups", "Lot")
    expect(control.locator("pre")).to_contain_text("Surv(time, event) ~ group")
    expect(picture).not_to_have_attribute("src", address)
    assert len({example, together, seen(picture)}) == 3

    expect(control.locator("pre")).to_contain_text("data['<b>état</b>'], ['<b>cassé</b>']")
    expect(control.locator("pre")).to_contain_text("xlabel='Durée $a$'")
    expect(control.locator("mjx-container, td b, th b, pre b, b b")).to_have_count(0)
