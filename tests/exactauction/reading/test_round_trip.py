"""Whatever way an auction is written, it is never read as another in silence."""

import random
import warnings

import pandas as pd
import pytest

from exactauction import Auction, InputError, read_auction, to_json

SEEDS = 6
BIDDERS = ["Ito", "Roy", "Max", "Price", "Total Wine", "Zoë", "李明", "Acme, Inc.", "Nan", "B 7"]
ITEMS = ["roof", "yard", "Floor lamp", "Budget Hotel", "Lot 1", "Lot 2", "House", "M", "2031"]
CLEAR = {
    "bidder": ["bidder", "Buyer name", "Bieter", "student_id"],
    "budget": ["budget", "dailyBudget", "Max offer", "Presupuesto (€)"],
    "reserve": ["reserve", "Opening bid", "bid_floor", "Mindestpreis"],
}
VAGUE = {
    "bidder": ["who", "Firm", None],
    "budget": ["cap", "Travel budget", "Funds"],
    "reserve": ["Floor", "Min", "Seller's minimum"],
}


class Case:
    """A random auction, and the frames in which people would hold it."""

    def __init__(self, seed, words):
        self.draw = draw = random.Random(seed)
        self.label = {role: draw.choice(labels) for role, labels in words.items()}
        bidders, items = (draw.sample(names, draw.randint(2, 4)) for names in (BIDDERS, ITEMS))

        def amounts(count):
            return [draw.randrange(400, 40_000) / 4 for _ in range(count)]

        values = [amounts(len(items)) for _ in bidders]
        values[-1][-1] = None
        budgets = amounts(len(bidders)) if draw.random() < 0.6 else None
        reserves = amounts(len(items)) if draw.random() < 0.6 else None
        self.auction = Auction(
            values, budgets=budgets, reserves=reserves, bidders=bidders, items=items
        )
        self.values = pd.DataFrame(values, bidders, items).rename_axis(self.label["bidder"])
        self.budgets = budgets and pd.Series(budgets, bidders, name=self.label["budget"])
        self.reserves = reserves and pd.Series(reserves, items, name=self.label["reserve"])

    @property
    def wide(self):
        frame = self.values.copy()
        if self.budgets is not None:
            frame[self.budgets.name] = self.budgets
        if self.reserves is not None:
            frame.loc[self.reserves.name] = self.reserves
        return frame

    @property
    def long(self):
        frame = self.values.rename_axis(columns="lot").stack().rename("amount").reset_index()
        for series, column in ((self.budgets, 0), (self.reserves, 1)):
            if series is not None:
                frame[series.name] = frame.iloc[:, column].map(series)
        return frame

    def csv(self, frame, **options):
        style = self.draw.choice([{}, {"sep": "\t"}, {"sep": ";", "decimal": ","}])
        frame.to_csv("input", na_rep=self.draw.choice(["", "NA", "-"]), **style, **options)

    def pivot(self):
        bids = self.long.rename(columns={self.long.columns[0]: "bidder"}).dropna(subset="amount")
        self.auction = Auction(self.values)
        options = {"aggfunc": self.draw.choice(["sum", "mean", "max"]), "margins": True}
        values = self.draw.choice(["amount", ["amount"]])
        self.csv(bids.pivot_table(values, "bidder", "lot", sort=False, **options))

    def sheets(self):
        with open("input", "wb") as file, pd.ExcelWriter(file, engine="openpyxl") as book:
            self.values.to_excel(book, sheet_name="bids")
            for name, series in (("budgets", self.budgets), ("reserves", self.reserves)):
                if series is not None:
                    series[::-1].to_excel(book, sheet_name=name)

    def ours(self):
        with open("input", "w", encoding="utf-8") as file:
            file.write(to_json(self.auction, sparse=self.draw.random() < 0.5))


# These must be read. The others may raise a doubt even if their words are clear.
DECIDED = {
    "wide": lambda case: case.csv(case.wide),
    "wide with an index": lambda case: case.csv(case.wide.reset_index()),
    "wide, compressed": lambda case: case.csv(case.wide, compression="gzip"),
    "long": lambda case: case.csv(case.long, index=False),
    "long with an index": lambda case: case.csv(case.long),
    "melted": lambda case: case.csv(case.wide.reset_index(names="bidder").melt("bidder")),
    "pivot with margins": Case.pivot,
    "sheets": Case.sheets,
    "JSON records": lambda case: case.wide.reset_index().to_json("input", orient="records"),
    "JSON lines": lambda case: case.long.to_json("input", orient="records", lines=True),
    "JSON split": lambda case: case.wide.to_json("input", orient="split"),
    "JSON table": lambda case: case.wide.to_json("input", orient="table"),
    "JSON long": lambda case: case.long.to_json("input"),
    "Parquet": lambda case: case.wide.to_parquet("input"),
    "ours": Case.ours,
}
UNDECIDED = {
    "transposed": lambda case: case.csv(case.wide.T.rename_axis("Lot")),
    "JSON columns": lambda case: case.wide.to_json("input"),
    "JSON index": lambda case: case.wide.to_json("input", orient="index"),
}


def bids(auction):
    """The auction by names, whatever their order."""
    return {
        (bidder, item): (auction.values[i][j], auction.max_prices[i][j], auction.reserves[j])
        for i, bidder in enumerate(auction.bidders)
        for j, item in enumerate(auction.items)
    }


def reading():
    """The auction or `None`, and all that was said."""
    with warnings.catch_warnings(record=True, action="always") as notes:
        try:
            return read_auction("input"), " ".join(str(note.message) for note in notes)
        except InputError as error:
            return None, str(error)


@pytest.mark.parametrize("form", DECIDED)
def test_clear_words_give_the_same_auction(folder, form):
    for seed in range(SEEDS):
        DECIDED[form](case := Case(seed, CLEAR))
        auction, said = reading()
        assert auction is not None, (seed, said)
        assert bids(auction) == bids(case.auction), (seed, said)


@pytest.mark.parametrize("form", DECIDED | UNDECIDED)
def test_any_words_give_the_same_auction_or_a_doubt_with_its_option(folder, form):
    for seed in range(SEEDS):
        (DECIDED | UNDECIDED)[form](case := Case(seed, VAGUE if seed % 4 else CLEAR))
        auction, said = reading()
        assert (auction and bids(auction) == bids(case.auction)) or " --" in said, (seed, said)
