"""Run chapters in JupyterLite, in headless Chromium, and print how long each took.

The site is built afresh and served from a subfolder. An error, a stray notice, a departure
from the text, an outside request or a slider that does not move fails the run. So does a file
that cannot be uploaded and read, or a cell that cannot be stopped.
"""

import argparse
import re
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from playwright.sync_api import Error, expect, sync_playwright

from rsscore.book._output import DEPARTURE

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS.parent / "book" / "_ext")]

import browser  # noqa: E402
import chromium  # noqa: E402
import lite  # noqa: E402
import notebooks  # noqa: E402

GOAL, PATIENCE = 180, 1200  # Seconds.
PROGRESS_BAR = re.compile(r"\d+%\|")
COLOUR = re.compile(r"\x1b\[[\d;]*m")
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
UPLOADS = {
    "mine.csv": "value;rank\n1,5;1\n2,5;2\n4,0;3\n".encode(
        "utf-16"
    ),  # As Excel may save it.
    "mine.ods": (TESTS / "reading" / "workbooks" / "sheets.ods").read_bytes(),
}
READ_UPLOADS = """import rsscore as rs
assert list(rs.read_sample("mine.csv", set_size=3).values) == [1.5, 2.5, 4.0]
rs.read_sample("mine.ods")"""
ODS_ADVICE = re.compile(r"A browser cannot read ods.*save it again as xlsx or CSV")


class Handler(chromium.Handler):
    sizes = {}  # Of the files that were sent, in bytes.

    def copyfile(self, source, destination):
        content = source.read()
        self.sizes[self.path] = len(content)
        with suppress(ConnectionError):  # The page may have closed.
            destination.write(content)


def cell_faults(cells):
    """List the errors and notices of a notebook that has been run, or its skipped cells."""
    faults, skipped = [], []
    for i, cell in enumerate(cells):
        if cell["cell_type"] != "code":
            continue
        for output in cell["outputs"]:
            text = "".join(output.get("text", ""))
            if output["output_type"] == "error":
                faults.append(
                    f"cell {i}: " + COLOUR.sub("", "\n".join(output["traceback"]))
                )
            elif output.get("name") == "stderr":
                lines = filter(str.strip, text.splitlines())
                faults += [f"cell {i}: {x}" for x in lines if not PROGRESS_BAR.search(x)]
            elif DEPARTURE in (
                said := "".join(output.get("data", {}).get("text/markdown", ""))
            ):
                faults.append(f"cell {i}: {said}")
        if cell["source"] and cell["execution_count"] is None:
            skipped.append(i)
    return faults or [f"cell {i} did not run" for i in skipped]


def press(page, label):
    page.locator("#chapter-bar").get_by_role("button", name=label).click()


def wait_for(page, pattern):
    """Watch the bar twice a second. A locator's wait would add much to the times."""
    says = "pattern => document.getElementById('chapter-bar')?.textContent.match(pattern)"
    page.wait_for_function(says, arg=pattern, timeout=1000 * PATIENCE, polling=500)


def add_cell(page, code):
    cell = {"cell_type": "code", "source": code}
    page.evaluate(f"cell => void {NOTEBOOK}.model.sharedModel.addCell(cell)", cell)


def run_all(page):
    """Run every cell, and return them with their outputs."""
    press(page, "Run all")
    wait_for(page, "Running")
    wait_for(page, "Python is ready|gave an error")
    return page.evaluate(f"{NOTEBOOK}.model.toJSON().cells")


def run_chapter(page):
    """Run the notebook, and move its sliders from the keyboard."""
    cells = run_all(page)
    for i, cell in enumerate(cells):
        if any(o.get("metadata") == {"rsscore": "slider"} for o in cell.get("outputs", [])):
            slider = page.locator(".jp-Cell").nth(i).locator(".rsscore-slider").first
            for key, frame in (("Home", 0), ("ArrowRight", 1)):
                slider.locator("input").press(key)
                expect(slider.locator("img").nth(frame)).to_be_visible()
    return cell_faults(cells)


def read_uploads(page):
    """Upload two files with the toolbar's button. The ods file must be refused with advice."""
    for name, content in UPLOADS.items():
        with page.expect_file_chooser() as chooser:
            page.get_by_title("Upload Files").first.click()
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        chooser.value.set_files(file)
        page.locator(".jp-DirListing-item", has_text=name).wait_for()
    add_cell(page, READ_UPLOADS)
    *chapter, last = run_all(page)
    said = " ".join(output.get("evalue", "") for output in last["outputs"])
    return cell_faults(chapter) + (
        [] if ODS_ADVICE.search(said) else [f"uploads: {said!r}"]
    )


def stop_a_cell(page):
    """Stop a cell that would run for ever, and then use Python again."""
    replace = f"code => {NOTEBOOK}.content.widgets[2].model.sharedModel.setSource(code)"
    page.evaluate(replace, "print('Loop' + 'ing', flush=True)\nwhile True: pass")
    press(page, "Run all")
    page.get_by_text("Looping").wait_for()
    press(page, "Stop")
    press(page, "Restart Python")
    wait_for(page, "Python is ready")
    page.evaluate(replace, "raise ValueError(6 * 7)")
    press(page, "Run all")
    wait_for(page, "A cell gave an error")
    press(page, "Show it")
    expect(page.get_by_text("ValueError: 42")).to_be_visible()
    return []


def processor_seconds():
    seconds = 0.0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):  # The last page's process may be just ending.
            times = child.cpu_times()
            seconds += (
                times.user + times.system + times.children_user + times.children_system
            )
    return seconds


def visit(chrome, address, file, action):
    """Open a notebook as a first-time reader, act, and print the time and any faults."""
    faults = []
    Handler.sizes.clear()
    with chrome.new_context() as context:
        context.on(
            "request",
            lambda r: r.url.startswith((address, "data:", "blob:")) or faults.append(r.url),
        )
        start, processor = time.perf_counter(), processor_seconds()
        page = context.new_page()
        page.set_default_timeout(1000 * GOAL)
        try:
            page.goto(f"{address}course/{browser.address(file)}")
            wait_for(page, "Python is ready")
            faults += action(page)
        except (Error, AssertionError) as error:
            faults.append(str(error))
        seconds, processor = time.perf_counter() - start, processor_seconds() - processor
    verdict = "FAILED" if faults else "slow" if seconds > GOAL else "ok"
    divisor = browser.DIVISORS.get(Path(file).stem.removesuffix("_student"), 1)
    megabytes = sum(Handler.sizes.values()) / 1e6
    row = f"{file:34}{divisor:8}{seconds:9.0f}{processor:11.0f}{megabytes:5.0f}  {verdict}"
    print(row, *faults, sep="\n")
    return not faults


def main():
    chapters = [path.stem for path in notebooks.sources()]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pyodide", type=lite.pyodide_folder, required=True)
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all")
    arguments = parser.parse_args()
    chosen = [path.stem for path in arguments.notebooks] or chapters
    if unknown := set(chosen) - set(chapters):
        parser.error(f"there is no {', '.join(unknown)}; choose from {', '.join(chapters)}")
    path = chromium.find()
    if path is None:
        parser.error(chromium.MISSING)
    visits = []
    if "own_data" in chosen:
        visits.append((browser.file_name("own_data", student=True), read_uploads))
    if "ranking" in chosen:
        visits.append((browser.file_name("ranking", student=True), stop_a_cell))
    visits += [(browser.file_name(chapter), run_chapter) for chapter in chosen]

    with (
        TemporaryDirectory() as root,
        chromium.served(root, Handler) as address,
        sync_playwright() as driver,
    ):
        lite.build(Path(root) / "course" / "lite", arguments.pyodide)
        chrome = driver.chromium.launch(executable_path=path, args=chromium.FLAGS)
        print(f"{'Notebook':34}{'Divisor':>8}{'Seconds':>9}{'Processor':>11}{'MB':>5}")
        passed = [visit(chrome, address, *each) for each in visits]
    print(f"{passed.count(True)} passed, {passed.count(False)} failed")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    sys.exit(main())
