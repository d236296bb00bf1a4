"""The repository in a real JupyterLab: as Binder shows it, without Jupytext, and by `make lab`."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from book.tools import ledger
from book.tools.commands.sync import SOLUTION
from book.tools.contents import ROOT, pages
from book.tools.records import saved_book

START_SECONDS = 120
UNRENDERED = re.compile(r"Unknown (Directive|Role)|\{[%{] |<!--|<br>|<a id|```|\| ---")
# JupyterLab renders only the cells in sight, and slides them about while it typesets. In a window
# that holds a whole chapter, what a test finds does not depend on how far that has got.
WINDOW = {"width": 1280, "height": 16_000}
MARK_SCROLLING = """
const original = Element.prototype.scrollIntoView;
Element.prototype.scrollIntoView = function (...options) {
  this.toggleAttribute("data-scrolled-to", true);
  return original.apply(this, options);
};
"""
# Returns the code cells that did not run.
CHANGE_AND_RUN_ALL = """async ([before, after]) => {
  const notebook = jupyterapp.shell.currentWidget;
  await notebook.sessionContext.ready;
  const cells = [...notebook.model.cells].filter((cell) => cell.type === "code");
  const { sharedModel } = cells.find((cell) => cell.sharedModel.source.includes(before));
  sharedModel.source = sharedModel.source.replace(before, after);
  cells.forEach((cell) => (cell.executionCount = null));
  await jupyterapp.commands.execute("notebook:run-all-cells").catch(() => {});
  return cells.filter((cell) => !cell.executionCount).map((cell) => cell.sharedModel.source);
}"""
SAVE_AND_READ = """async (path) => {
  await jupyterapp.shell.currentWidget.context.save();
  const asText = { type: "file", format: "text", content: true };
  return (await jupyterapp.serviceManager.contents.get(path, asText)).content;
}"""
OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--expose-app-in-browser",
    # Each of these would ask another host.
    "--LabApp.extension_manager=readonly",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


def address_of(server, runtime):
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        for path in runtime.glob("jpserver-*.json"):
            if (text := path.read_text()).endswith("}"):
                return json.loads(text)["url"]
        time.sleep(0.1)
    pytest.fail(f"JupyterLab did not start: see {runtime.parent / 'log'}")


def switch_off_jupytext(settings):
    server = {"ServerApp": {"jpserver_extensions": {"jupyterlab_jupytext": False}}}
    (settings / "jupyter_server_config.json").write_text(json.dumps(server))
    page = {"disabledExtensions": {"jupyterlab-jupytext": True}}
    (settings / "labconfig/page_config.json").write_text(json.dumps(page))


@contextmanager
def started(browser, home, with_jupytext):
    """A tab on a copy of the repository, since JupyterLab saves what it opens."""
    token = secrets.token_hex()
    for name in ("book", "notebooks", ".jupyter"):
        shutil.copytree(ROOT / name, home / "clone" / name)
    shutil.copy(ROOT / "pyproject.toml", home / "clone")
    if not with_jupytext:
        switch_off_jupytext(home / "clone/.jupyter")
    settings = {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "JUPYTER_CONFIG_DIR": str(home / "clone/.jupyter"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
        "IPYTHONDIR": str(home / "ipython"),
        "JUPYTER_TOKEN": token,
    }
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=home / "clone", env=os.environ | settings, stdout=log, stderr=log
        )
    try:
        address = address_of(server, home / "runtime")
        with browser.new_context(viewport=WINDOW) as context:
            context.add_init_script(MARK_SCROLLING)
            context.route(lambda url: not url.startswith(address), lambda route: route.abort())
            tab = context.new_page()
            tab.goto(f"{address}?token={token}")
            tab.locator(".jp-MarkdownViewer .myst").wait_for()
            tab.evaluate("async () => { await jupyterapp.restored; }")
            yield tab
    finally:
        server.terminate()
        try:
            server.wait(timeout=15)
        except subprocess.TimeoutExpired:
            # JupyterLab sometimes stops its kernels and then never exits.
            server.kill()
            server.wait()


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with started(browser, tmp_path_factory.mktemp("binder"), with_jupytext=False) as tab:
        yield tab


def shown(lab, path):
    """The document in front, which must be ``path``, rendered."""
    front = lab.locator("#jp-main-dock-panel .lm-TabBar-tab.lm-mod-current")
    expect(front).to_have_text(Path(path).name)
    document = lab.locator("#jp-main-dock-panel > .jp-Document:not(.lm-mod-hidden)")
    expect(document.locator(".myst:visible").first).to_be_visible(timeout=1000 * START_SECONDS)
    return document


def show(lab, path):
    factory = "Markdown Preview" if path.endswith(".md") else "Notebook"
    run = "async (file) => { await jupyterapp.commands.execute('docmanager:open', file); }"
    lab.evaluate(run, {"path": path, "factory": factory})
    return shown(lab, path)


def follow(lab, start, path):
    """Click the first link to ``path``. JupyterLab takes it over once it has rewritten it."""
    show(lab, start).locator(f"a[href*='/files/{path}']").first.dispatch_event("click")
    return shown(lab, path)


def test_it_opens_on_the_chapters_in_reading_order_and_lists_each_file_once(lab):
    links = shown(lab, "notebooks/README.md").locator("li a")
    expect(links).to_have_count(len(pages()))
    addresses = links.evaluate_all("links => links.map(link => link.pathname)")
    assert [Path(address).stem for address in addresses] == [Path(page).name for page in pages()]
    files = lab.locator(".jp-DirListing-itemText")
    expect(files.filter(has_text="game.ipynb")).to_have_count(1)
    expect(files.filter(has_text=re.compile(r"\.py$"))).to_have_count(0)


def test_run_all_goes_on_after_a_change_and_saving_leaves_the_script_alone(lab):
    chapter = show(lab, "notebooks/game.ipynb")
    script = (ROOT / "notebooks/game.py").read_text("utf-8")
    first_words = re.search(rf"{SOLUTION}\n\n.*\n[^A-Z]*([\w ]+)", script)[1]
    solution = chapter.locator(".myst").get_by_text(first_words).last
    expect(chapter.get_by_role("heading", name="Solution").first).to_be_visible()
    expect(solution).to_be_hidden()
    assert lab.evaluate(CHANGE_AND_RUN_ALL, ["renewable=[2, 9, 4]", "renewable=[2, 10, 4]"]) == []
    expect(chapter.get_by_text("The text describes the original numbers").first).to_be_visible()
    assert not re.search("Traceback|In the text:", chapter.inner_text())
    expect(solution).to_be_hidden()
    chapter.locator(".jp-showHiddenCellsButton").first.click()
    expect(solution).to_be_visible()
    assert lab.evaluate(SAVE_AND_READ, "notebooks/game.py") == script


def test_with_jupytext_saving_keeps_the_script_in_step(browser, tmp_path):
    with started(browser, tmp_path, with_jupytext=True) as lab:
        show(lab, "notebooks/game.ipynb")
        lab.evaluate(CHANGE_AND_RUN_ALL, ["renewable=[2, 9, 4]", "renewable=[2, 10, 4]"])
        assert "renewable=[2, 10, 4]" in lab.evaluate(SAVE_AND_READ, "notebooks/game.py")


def test_a_wrong_step_in_a_second_run_stops_with_its_counterexample_and_shows_no_tick(lab):
    chapter = show(lab, "notebooks/one-user.ipynb")
    right, wrong = (f'{factor} * nu(i, t) / w_tilde(t), "differentiate' for factor in (2, 3))
    output = chapter.locator(".jp-CodeCell", has_text="differentiate (30)").first
    output = output.locator(".jp-OutputArea")
    assert lab.evaluate(CHANGE_AND_RUN_ALL, [right, right]) == []
    expect(output.locator(".katex, mjx-container").first).to_be_visible()
    assert lab.evaluate(CHANGE_AND_RUN_ALL, [right, wrong]) != []
    expect(output).to_contain_text("CheckError")
    expect(output.locator(".katex, mjx-container")).to_have_count(0)
    assert lab.evaluate(CHANGE_AND_RUN_ALL, [wrong, right]) == []
    expect(chapter).not_to_contain_text("CheckError")


def test_each_page_that_the_opening_notebook_links_to_is_readable(lab):
    opening = (ROOT / "notebooks/index.py").read_text("utf-8")
    linked = sorted(set(re.findall(r"\]\(\.\./(book/[\w-]+\.md)", opening)))
    assert "book/claims.md" in linked
    for path in linked:
        document = follow(lab, "notebooks/index.ipynb", path)
        expect(document.locator("h2, li").first).to_be_visible()
        assert UNRENDERED.findall(document.inner_text()) == [], path


def test_the_ledger_shows_every_verdict_and_its_graph(lab):
    document = show(lab, "book/claims.md")
    lines = document.locator("tr:has(td:nth-child(4))").evaluate_all(
        "rows => rows.map(row => [row.querySelector('a').innerText, row.cells[2].innerText])"
    )
    rows = ledger.listed(saved_book().verdicts)
    assert lines == [
        [row.id, row.verdict] for row in rows if ledger.CLAIMS[row.id].whose == "paper"
    ]
    expect(document.locator("img")).not_to_have_js_property("naturalWidth", 0)
    expect(document.locator(".katex-error")).to_have_count(0)


def test_a_click_on_a_claim_scrolls_to_its_verdict(lab):
    row = next(row for row in saved_book().verdicts if row.id == "Lemma 4.2")
    link = show(lab, "book/claims.md").locator("td:first-child a[href*='/files/']")
    link.get_by_text(row.id).click()
    cell = shown(lab, f"{row.page}.ipynb").locator(".jp-Cell[data-scrolled-to]")
    expect(cell.locator(".jp-OutputArea-output")).to_contain_text(f"{row.id}: {row.verdict}")


def test_a_proof_in_prose_is_labelled(lab):
    chapter = show(lab, "notebooks/one-user.ipynb")
    title = chapter.locator(".argued .myst-admonition-header-text").first
    label = title.evaluate("title => getComputedStyle(title, '::after').content")
    assert label == '"not machine-checked"'


@pytest.mark.parametrize(
    ("path", "selector", "text"),
    [
        ("book/speed.md", "td", "Stackelberg"),
        ("book/library.md", "td", "stackelberg_equilibrium"),
        ("book/bibliography.md", "p", "Potential games"),
    ],
)
def test_a_reference_page_has_its_generated_parts(lab, path, selector, text):
    document = show(lab, path)
    expect(document.locator("h2, p").first).to_be_visible()
    expect(document.locator(selector, has_text=text).first).to_be_visible()
    assert UNRENDERED.findall(document.inner_text()) == []
