import re
import zipfile
from fractions import Fraction

import openpyxl
import pytest
import xlsxwriter

from exactauction import Auction, InputError, InputWarning, read_auction
from exactauction.reading.sources import workbook

ROWS = [["bidder", "a", "b"], ["Ann", 0.1 + 0.2, None], ["Bob", 1.234, 7]]


def save(sheets, merge=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
        if merge:
            page.merge_cells(merge)
    book.save("bids.xlsx")
    return "bids.xlsx"


def test_a_number_means_its_15_significant_digits(folder):
    auction = read_auction(save({"empty": [], "bids": ROWS}))
    assert auction == Auction(
        [["0.3", None], ["1.234", 7]], bidders=["Ann", "Bob"], items=["a", "b"]
    )


def test_among_several_sheets_one_must_be_chosen(folder):
    path = save({"wide": ROWS, "long": [["bidder", "item", "value"], ["Cy", "c", 1 / 3]]})
    with pytest.raises(InputError, match="'wide', 'long' with --sheet"):
        read_auction(path)
    assert read_auction(path, sheet="long").values == ((Fraction("0.333333333333333"),),)
    with pytest.raises(InputError, match="has no sheet 'other'"):
        read_auction(path, sheet="other")


@pytest.mark.parametrize(
    ("cell", "merge", "message"),
    [("=1+1", None, "no stored result"), (True, None, "not an amount"), (5, "B2:C2", "merged")],
)
def test_a_cell_that_could_be_misread_is_refused(folder, cell, merge, message):
    with pytest.raises(InputError, match=f"row 2, column 2: .*{message}"):
        read_auction(save({"bids": [ROWS[0], ["Ann", cell], ROWS[2]]}, merge))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(folder, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_auction(save({"bids": ROWS}))


def test_another_archive_is_no_workbook(folder):
    with zipfile.ZipFile("other.xlsx", "w") as archive:
        archive.writestr("[Content_Types].xml", "hello")
    with pytest.raises(InputError, match="not a readable xlsx workbook"):
        read_auction("other.xlsx")


def written_by_xlsxwriter(rows):
    with xlsxwriter.Workbook("bids.xlsx") as book:
        page = book.add_worksheet()
        for number, row in enumerate(rows):
            page.write_row(number, 0, row)
        page.write_formula("C2", "=3+4", value=7)
    return "bids.xlsx"


def test_a_formula_stored_as_0_until_it_is_calculated_is_no_bid_of_0(folder):
    with pytest.raises(InputError, match=r"row 3, column 2: the formula '=6\*7' .* recalculate"):
        read_auction(written_by_xlsxwriter([*ROWS[:2], ["Bob", "=6*7", 1]]))
    with pytest.raises(InputError, match="row 3, column 1: the formula"):
        read_auction(written_by_xlsxwriter([*ROWS[:2], ['="Bob"', 1, 1]]))


def test_a_formula_that_is_not_needed_or_has_its_result_is_harmless(folder):
    path = written_by_xlsxwriter([*ROWS, ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]])
    assert read_auction(path, totals="drop").values[0][1] == 7


def test_a_merged_name_holds_for_all_its_rows(folder):
    rows = [["bidder", "item", "value"], ["Ann", "a", 1], [None, "b", 2]]
    assert read_auction(save({"bids": rows}, "A2:A3")).values == ((1, 2),)


@pytest.mark.filterwarnings("ignore::exactauction.InputWarning")
@pytest.mark.parametrize(
    ("title", "rows", "part"),
    [
        ("Budgets", [["Bob", 4], ["Ann", 3]], {"budgets": [3, 4]}),
        ("People", [["Name", "Age", "Spend cap"], ["Bob", 50, 4]], {"budgets": [None, 4]}),
        ("Floor prices", [["b", "a"], [2, 1]], {"reserves": [1, 2]}),
        (
            "max",
            [["item", "bidder", "max price"], ["b", "Bob", 6]],
            {"max_prices": [[None] * 2, [None, 6]]},
        ),
        ("Max prices", [[None, "b", "a"], ["Bob", 6, 5]], {"max_prices": [[None] * 2, [5, 6]]}),
    ],
)
def test_other_sheets_are_combined_by_name(folder, title, rows, part):
    expected = Auction(
        [["0.3", None], ["1.234", 7]], bidders=["Ann", "Bob"], items=["a", "b"], **part
    )
    path = save({title: rows, "bids": ROWS})
    assert read_auction(path) == read_auction(path, sheet="bids") == expected


def test_a_sheet_that_does_not_fit_is_never_passed_over_in_silence(folder):
    path = save({"bids": ROWS, "budgets": [["Anne", 3], ["Bob", 4]], "x": [["Ann", 9]]})
    with pytest.raises(InputError, match=r"'Anne' is not in the main table.*--sheets ignore=budg"):
        read_auction(path, sheets={"ignore": "x"})
    with pytest.warns(InputWarning, match="sheet 'x' was not used"):
        read_auction(path, sheet="bids", sheets={"ignore": "budgets"})
    assert read_auction(path, sheets={"ignore": "budgets", "budget": "x"}).budgets[0] == 9
    with pytest.raises(InputError, match=r"'Budgets \(k\)' is not in the unit of 'a'"):
        read_auction(save({"bids": ROWS, "Budgets (k)": [["Ann", 3]]}))


def rewritten(path, *changes):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            for old, new in changes:
                text = re.sub(old, new, text)
            archive.writestr(name, text)
    return path


def test_a_strict_workbook_is_read_like_any_other(folder):
    usual = read_auction(path := save({"bids": ROWS}))
    schemas = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    assert read_auction(rewritten(path, (schemas, r"http://purl.oclc.org/ooxml/\1/"))) == usual


def test_a_merged_cell_is_found_whatever_its_quotes(folder):
    path = rewritten(save({"bids": ROWS}, "B2:C2"), ('ref="B2:C2"', "ref = 'B2:C2'"))
    with pytest.raises(InputError, match="merged"):
        read_auction(path)


def test_a_formula_is_no_bid_of_0_under_manual_calculation(folder):
    path = written_by_xlsxwriter([*ROWS[:2], ["Bob", "=6*7", 1]])
    with pytest.raises(InputError, match="no stored result"):
        read_auction(rewritten(path, ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"')))
