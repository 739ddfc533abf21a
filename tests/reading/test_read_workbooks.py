"""Workbooks, sound and damaged."""

import datetime
import zipfile

import openpyxl
import pytest

import rsscore as rs

ROWS = [["rank", "value"], [1, 4.5], [2, 7]]


@pytest.fixture
def save(tmp_path):
    def save(edit=(b"", b""), **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "plain.xlsx")
        path = tmp_path / "sample.xlsx"
        with (
            zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as edited,
        ):
            parts = {name: plain.read(name) for name in plain.namelist()}
            assert any(edit[0] in part for part in parts.values())
            for name, part in parts.items():
                edited.writestr(name, part.replace(*edit))
        return path

    return save


def values(path, **options):
    return rs.read_sample(path, 2, **options).values.tolist()


def test_an_untidy_sheet_behind_a_cover(save):
    rows = [
        ["Beams"],
        [],
        [None, " Rank", "VALUE"],
        [None, "1", "4,5"],
        [],
        [None, 2, 7, "?"],
    ]
    assert values(save(Cover=[["Notes"]], Data=rows)) == [4.5, 7]


def test_data_above_the_header_is_refused_with_the_name_of_its_sheet(save):
    with pytest.raises(ValueError, match="In sheet 'Data', row 1, column 'rank'"):
        values(save(Cover=[["Notes"]], Data=[[1, 3.5], *ROWS]))


def test_sheets(save):
    path = save(Stress=ROWS, Strength=[ROWS[0], [1, 9]])
    assert values(path, sheet="strength") == [9]
    for sheet in (None, "Load"):
        with pytest.raises(ValueError, match="'Stress', 'Strength'"):
            values(path, sheet=sheet)


@pytest.mark.parametrize("cell", [None, True, "#DIV/0!", datetime.date(2024, 5, 4), "=B2"])
def test_a_cell_that_is_no_number(save, cell):
    with pytest.raises(ValueError, match="sheet 'Data', row 5, column 'value'"):
        values(save(Data=[*ROWS, [], [1, cell]]))


def test_formulas_need_a_saved_result(save):
    with pytest.raises(ValueError, match="row 4.*no saved result"):
        values(save(Data=[*ROWS, ["=A2", "=B2"]]))
    path = save((b"<f>2*B2</f>", b"<f>2*B2</f><v>9</v>"), Data=[*ROWS, [1, "=2*B2"]])
    assert values(path) == [4.5, 7, 9]


@pytest.mark.parametrize("claim", [b"A1:A1", b"A1:Z1048576"])
def test_a_wrong_used_range_loses_nothing(save, claim):
    assert values(save((b"A1:B3", claim), Data=ROWS)) == [4.5, 7]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ((b"A1:B3", b"A1:XFD1048576"), "100,000,000 cells in the used range"),
        ((b'<row r="3"', b'<row r="999999999999"'), "1,048,576 rows"),
        ((b"</sheetData>", b"</sheet"), "cannot be read as an xlsx"),
    ],
)
def test_vast_or_damaged_sheets(save, edit, message):
    with pytest.raises(ValueError, match=message):
        values(save(edit, Data=ROWS))


def test_the_unpacked_size_is_limited(save):
    path = save(Data=ROWS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(50_000_000), compresslevel=1)
    with pytest.raises(ValueError, match="50,000,000 bytes once it is unpacked"):
        values(path)


def test_a_truncated_workbook(save):
    path = save(Data=ROWS)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(ValueError, match="save it again"):
        values(path)
