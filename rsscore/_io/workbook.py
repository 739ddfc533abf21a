"""Workbooks: xlsx by openpyxl, which sees formulas, and xls and ods by calamine."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from .cells import UNSAVED, Records, filled, folded, listed, within
from .header import Names
from .table import Table


def workbook_table(data: bytes, sheet: str | None, names: Names) -> Table:
    """Read the named sheet, or else the only one that holds a sample."""
    with warnings.catch_warnings():
        # These are about styles and extensions, which have no bearing on the values.
        warnings.filterwarnings("ignore", module="openpyxl")
        data = _unpacked(data) if data.startswith(b"PK") else data
        is_xlsx = data.startswith(b"PK") and b"[Content_Types].xml" in data
        sheets = _xlsx if is_xlsx else _xls_or_ods
        with _readable():
            every = sheets(data)
        chosen = {t: every[t] for t in every if sheet is None or folded(t) == folded(sheet)}
        if not chosen:
            raise ValueError(f"There is no sheet {sheet!r}; choose from {listed(every)}.")
        found = names.headers(chosen)
        if len(found) > 1:
            raise ValueError(f"Sheets {listed(found)} each hold a sample; give sheet=.")
        title, header = found.popitem()
        return Table(list(filled(sheets(data)[title])), header, names, f"sheet {title!r}, ")


@contextmanager
def _readable() -> Iterator[None]:
    """Give one message for the many exceptions that a damaged workbook can raise."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except ModuleNotFoundError as error:
        cause = f"A browser cannot read ods or xls ({error.name} is missing)"
        raise ValueError(f"{cause}; open it and save it again as xlsx or CSV.") from error
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise ValueError(
            f"It cannot be read as an xlsx, ods or old xls workbook ({error!s:.100}); "
            "open it and save it again as xlsx or CSV, with no password."
        ) from error


def _unpacked(data: bytes) -> bytes:
    """Store an archive uncompressed, never taking more of a part than it declares."""
    with _readable():
        archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {part.filename: part for part in archive.infolist()}.values()
    within(sum(part.file_size for part in parts), "bytes once it is unpacked")
    with _readable(), archive, zipfile.ZipFile(unpacked := io.BytesIO(), "w") as copy:
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("it has a compression that workbooks do not use")
            copy.writestr(part.filename, archive.open(part).read(part.file_size))
    return unpacked.getvalue()


def _xls_or_ods(data: bytes) -> dict[str, Records]:
    from python_calamine import load_workbook

    def records(title: str) -> Records:
        with _readable():
            sheet = book.get_sheet_by_name(title)
        within((sheet.total_height + 1) * (sheet.total_width + 1), "cells")
        yield from enumerate(sheet.to_python(skip_empty_area=False), 1)

    book = load_workbook(io.BytesIO(data))
    return {title: records(title) for title in book.sheet_names}


def _xlsx(data: bytes) -> dict[str, Records]:
    from openpyxl import load_workbook
    from openpyxl.cell import Cell

    def content(saved: Cell, typed: Cell) -> object:
        unsaved = (typed.data_type, saved.data_type) == ("f", "n") and saved.value in blanks
        return UNSAVED if unsaved else saved.value

    def records(title: str) -> Records:
        pair = results[title], formulas[title]
        claimed = (pair[0].max_row or 1) * (pair[0].max_column or 1)
        within(claimed, "cells in the used range", f" of sheet {title!r}")
        for each in pair:
            each.reset_dimensions()  # Some programs understate the range, and rows are lost.
        with _readable():
            for number, rows in enumerate(zip(*pair, strict=True), 1):
                yield number, list(map(content, *rows))

    # A program that cannot calculate saves nothing, or saves 0 and asks for a calculation.
    blanks = (None, 0) if re.search(rb'fullCalcOnLoad="(1|true)', data) else (None,)
    options = {"read_only": True, "keep_links": False}
    results = load_workbook(io.BytesIO(data), data_only=True, **options)
    formulas = load_workbook(io.BytesIO(data), data_only=False, **options)
    return {each.title: records(each.title) for each in results.worksheets}
