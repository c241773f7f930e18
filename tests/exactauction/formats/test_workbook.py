import zipfile
from fractions import Fraction

import openpyxl
import pytest

from exactauction import Auction, InputError, read_auction
from exactauction.formats.sources import workbook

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
