"""What a reader meets after pressing the button. These tests need no Python in the browser.

They serve the built site with one small chapter, and with a Pyodide that is not there.
"""

import json
import shutil

import browser as chapters
import chromium
import nbformat
import notebooks
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 760}
PATIENCE = 60_000  # Milliseconds, for a busy machine.
NAME = "ranking.ipynb"  # The site's list of files must already hold it.
SOLUTION = {"tags": ["solution"]}


def publish(site, sentence):
    cells = [
        new_markdown_cell(f"# Title\n\n{sentence}"),
        new_code_cell("SEED = 2026"),
        new_markdown_cell("**Solution.** It is a half.", metadata=SOLUTION),
        new_code_cell("answer = 1 / 2", metadata=SOLUTION),
    ]
    notebook = notebooks.for_jupyter(new_notebook(cells=cells))
    nbformat.write(chapters.for_browser(notebook, "small"), site / "files" / NAME)


@pytest.fixture(scope="module")
def site(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "lite"
    shutil.copytree(build / "html/lite", folder, ignore=shutil.ignore_patterns("pyodide"))
    file = folder / "jupyter-lite.json"
    settings = json.loads(file.read_text(encoding="utf-8"))
    (kernel,) = settings["jupyter-config-data"]["litePluginSettings"].values()
    kernel["pyodideUrl"] = "./missing/pyodide.js"
    file.write_text(json.dumps(settings), encoding="utf-8")
    return folder


@pytest.fixture
def page(browser, site, request):
    """The small chapter on a phone, at a reader's first visit."""
    publish(site, "The first edition.")
    app = getattr(request, "param", "notebooks")
    with chromium.served(site) as address, browser.new_context(viewport=PHONE) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{address}{app}/index.html?path={NAME}")
        shows(page, "Python could not be fetched from 127.0.0.1")
        yield page


def shows(page, text):
    expect(page.get_by_text(text).filter(visible=True).first).to_be_visible(
        timeout=PATIENCE
    )


def saved(page, name):
    """Return the text of the browser's copy of a notebook."""
    get = "name => jupyterapp.serviceManager.contents.get(name, {content: true})"
    return json.dumps(page.evaluate(get, name)["content"])


def correct_and_reload(page, site, sentence):
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    publish(site, sentence)
    page.reload()


@pytest.mark.parametrize("page", ["notebooks", "lab"], indirect=True)
def test_on_a_phone_a_chapter_is_readable_folded_and_kept_by_a_reload(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Try again").click()
    shows(page, "The first edition.")
    page.locator(".folded-solution").wait_for(state="attached")
    page.wait_for_function(
        "document.querySelector('.jp-CodeCell .cm-editor').offsetWidth > 220"
    )
    code = page.locator(".jp-CodeCell").last
    expect(page.locator("details p")).to_be_hidden()
    expect(code).to_be_hidden()
    page.locator("summary").click()
    expect(code).to_be_visible(timeout=PATIENCE)
    page.evaluate("jupyterapp.commands.execute('notebook:interrupt-kernel')")
    shows(page, "can be stopped only by restarting Python")


def answer_only_head(route):
    if route.request.method == "HEAD":
        route.fulfill()


def test_a_python_that_never_starts_is_reported(browser, site):
    """The server has Python's files, but they never arrive."""
    publish(site, "The first edition.")
    with chromium.served(site) as address, browser.new_context() as context:
        context.route("**/missing/*", answer_only_head)
        page = context.new_page()
        page.goto(f"{address}notebooks/index.html?path={NAME}")
        shows(page, "Fetching and starting Python")
        page.evaluate("const now = Date.now; Date.now = () => now() + 100_000; null")
        shows(page, "Python has still not started")
        expect(page.get_by_role("button", name="Try again")).to_be_visible()


def test_a_correction_arrives_and_no_edit_is_lost(page, site):
    correct_and_reload(page, site, "The second edition, by Şenoğlu.")
    shows(page, "You have the new version")
    shows(page, "The second edition")

    page.locator(".jp-CodeCell .cm-content").first.fill("SEED = 12345")
    correct_and_reload(page, site, "The third edition.")
    shows(page, "has been corrected since you began this copy")
    assert "SEED = 12345" in saved(page, NAME)
    page.get_by_role("button", name="Open the new version").click()
    shows(page, "as ranking_yours_1.ipynb")
    shows(page, "The third edition.")
    assert "SEED = 12345" in saved(page, "ranking_yours_1.ipynb")
    assert "SEED = 12345" not in saved(page, NAME)
