"""A report loses no figure, however narrow the terminal."""

import pytest

from exactauction.report.blocks import Headline, Lines, Table
from exactauction.report.terminal import rendered

HEADERS = ["Item", "Bidder", "Price", "Utility"]
ROW = ["the banner at the top", "Bike Shop", "1234567.89", "200.125"]


@pytest.mark.parametrize("columns", [0, 1, 5, 12, 25, 40, 80])
def test_every_figure_stands_whole(monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    blocks = [Headline("refuted", "Bob pays 98765.4321."), Table("", HEADERS, [ROW], 2)]
    text = rendered([*blocks, Lines(["Revenue 1639.25."])], for_terminal=True)
    for word in ("REFUTED", "98765.4321", "Price", "banner", "Shop", *ROW[2:], "1639.25"):
        assert word in text


def test_names_are_folded_so_that_a_table_fits(monkeypatch):
    monkeypatch.setenv("COLUMNS", "45")
    text = rendered([Table("", HEADERS, [ROW], 2)], for_terminal=True)
    assert max(map(len, text.splitlines())) <= 45


def test_a_pipe_gets_every_column_of_a_wide_table():
    amounts = [str(10**6 + column) for column in range(90)]
    table = Table("", ["Bidder", *["x"] * 90], [["Ann", *amounts]])
    assert rendered([table], for_terminal=False).splitlines()[-1].split() == ["Ann", *amounts]
