"""Random auctions, written as logs in many layouts and orders, get the verdicts of `certify`."""

import csv
import gzip
import json
import random
from dataclasses import dataclass
from fractions import Fraction

import pandas
import pytest

from exactauction import Auction, format_amount, solve
from exactauction.reading.logs import database, tables
from verify import audit, certify
from verify.logs import judging

pytestmark = pytest.mark.usefixtures("folder")

CLICKS = [4, 10, 4]
KINDS = {
    "optimal": ("one", "market", "slots", "quality"),
    "tie-break": ("one", "market", "slots", "quality"),
    "gsp": ("one", "slots", "quality"),
}
FORMS = ("csv", "gz", "parquet", "frame", "flat", "nested", "direct")


@dataclass
class Sold:
    """An auction as rows of bids, with an outcome whose prices are as a log has them."""

    auction: Auction
    rows: list[dict]
    assignment: list
    rates: list

    def weight(self, bidder, item):
        quality, clicks = self.auction.quality, self.auction.clicks
        return (clicks[item] if clicks else 1) * (quality[bidder] if quality else 1)

    def verdict(self, options):
        least = (
            solve(self.auction).prices if options["rule"] == "optimal" else self.auction.reserves
        )
        prices = list(least)
        for bidder, item in enumerate(self.assignment):
            if item is not None:
                prices[item] = self.rates[item] * self.weight(bidder, item)
        verdict = certify(
            self.auction, (self.assignment, prices), skip=["lp", "misreports"], **options
        )
        return verdict.status


def draw(chance, kind, rule, unit):
    """Few different amounts make for many ties."""

    def amount(most=6):
        return unit * chance.randrange(most)

    def limit():
        return amount() if chance.random() < 0.3 else None

    names = chance.sample(["Ann", "Bob", "Cy", "Di", "7"], chance.randint(1, 5))
    if kind in ("slots", "quality"):
        floor = amount(3) if rule == "gsp" or kind == "slots" else 0
        rows = [{"bidder": x, "bid": amount(), "max_price": limit(), "floor": floor} for x in names]
        for row in rows if kind == "quality" else ():
            row["quality"] = chance.choice([1, 2, Fraction(1, 2)])
        given = {key: [row.get(key) for row in rows] for key in ("bid", "max_price", "quality")}
        return rows, Auction(
            value_per_click=given["bid"],
            max_price_per_click=given["max_price"],
            quality=given["quality"] if kind == "quality" else None,
            reserve_per_click=floor,
            clicks=CLICKS,
            bidders=names,
        )
    items = ["top", "side", "foot"][: 1 if kind == "one" else chance.randint(1, 3)]
    floors, budgets = [amount(3) for _ in items], [limit() for _ in names]
    values = [
        [amount() if i == 0 or j == 0 or chance.random() < 0.7 else None for j in range(len(items))]
        for i in range(len(names))
    ]
    rows = [
        {"bidder": name, "item": item, "bid": value, "budget": budget, "floor": floor}
        for name, budget, own in zip(names, budgets, values, strict=True)
        for item, floor, value in zip(items, floors, own, strict=True)
    ]
    return rows, Auction(values, budgets=budgets, reserves=floors, bidders=names, items=items)


def sold(chance, kind, options, unit):
    """An outcome of some rule, which half the time is then corrupted."""
    rows, auction = draw(chance, kind, options["rule"], unit)
    own = {key: options[key] for key in ("rule", "increment") if key in options}
    swap = options["rule"] != "gsp" and chance.random() < 0.2
    outcome = solve(auction, **({"rule": chance.choice(["optimal", "tie-break"])} if swap else own))
    case = Sold(
        auction, rows, list(outcome.assignment), list(outcome.prices_per_click or outcome.prices)
    )
    case.rates = [rate or 0 for rate in case.rates]
    one, other = (chance.randrange(auction.shape[0]) for _ in range(2))
    item, fault = chance.randrange(auction.shape[1]), chance.randrange(8)
    if fault < 2:
        case.rates[item] = abs(case.rates[item] + unit * chance.choice([-1, 1, Fraction(1, 4)]))
    elif fault == 2:
        case.assignment[one], case.assignment[other] = case.assignment[other], case.assignment[one]
    elif fault == 3:
        case.assignment[one] = None if item in case.assignment else item
    return case


def with_outcome(case, style):
    """The rows of the bids, and those of a second table if the outcome is there."""
    auction, sales = case.auction, []
    for bidder, item in enumerate(case.assignment):
        if item is not None:
            what = {"position": item + 1} if auction.clicks else {"item": auction.items[item]}
            sales.append({"winner": auction.bidders[bidder], **what, "price": case.rates[item]})
    if style == "apart":
        return case.rows, sales
    rows = []
    for row in case.rows:
        same = [sale for sale in sales if sale.get("item") == row.get("item")]
        own = next((sale for sale in same if sale["winner"] == row["bidder"]), {})
        if auction.clicks:
            rows.append(row | {key: own.get(key) for key in ("position", "price")})
        elif style == "won":
            rows.append(row | {"won": int(bool(own)), "price": own.get("price")})
        else:
            rows.append(row | {key: same[0][key] if same else None for key in ("winner", "price")})
    return rows, None


def write(name, rows, form):
    rows = [
        {k: format_amount(x) if type(x) is Fraction else x for k, x in row.items()} for row in rows
    ]
    if form in ("parquet", "frame"):
        frame = pandas.DataFrame(rows, dtype=object).astype("string")
        return frame if form == "frame" else frame.to_parquet(name) or name
    if form == "nested":
        groups = {}
        for row in rows:
            groups.setdefault(row.pop("auction_id"), []).append(row)
        key = "bids" if "bid" in rows[0] else "sales"
        rows = [{"id": name, key: entries} for name, entries in groups.items()]
    with (gzip.open if form == "gz" else open)(name, "wt", newline="") as file:
        if form in ("flat", "nested"):
            file.writelines(json.dumps(row) + "\n" for row in rows)
        else:
            writer = csv.DictWriter(file, list(rows[0]), delimiter="\t" if form == "gz" else ",")
            writer.writeheader()
            writer.writerows(rows)
    return name


def check_a_log(seed, rule, kind, monkeypatch, count=24):
    chance = random.Random(f"{seed}/{rule}/{kind}")
    unit = chance.choice([Fraction(1), Fraction(1, 4), Fraction(10**18 + 1, 10**9), Fraction(1, 3)])
    options = {"rule": rule}
    options |= {"increment": unit / 2} if rule == "gsp" and chance.random() < 0.5 else {}
    options |= {"tolerance": unit / 4} if chance.random() < 0.3 else {}
    style, form = chance.choice(["won", "winner", "apart"]), FORMS[seed % len(FORMS)]
    cases = {f"a{number}": sold(chance, kind, options, unit) for number in range(count)}
    bids, sales = [], []
    for name, case in cases.items():
        own, apart = with_outcome(case, style)
        bids += [{"auction_id": name, **row} for row in own]
        sales += [{"auction_id": name, **row} for row in apart or ()]
    chance.shuffle(bids)
    monkeypatch.setattr(database, "_BATCH_ROWS", chance.choice([50, 2**17]))
    monkeypatch.setattr(tables, "HEAD_BYTES", 1 if form == "direct" else 2**18)
    monkeypatch.setattr(judging, "_EXPLAINED", (1, 1))
    found = audit(
        write("bids", bids, form),
        outcomes=write("sales", sales, form) if sales else None,
        clicks=CLICKS if kind in ("slots", "quality") else None,
        require="rule",
        output="results",
        **options,
    )
    verdicts = {record["id"]: record["verdict"] for record in found.records()}
    assert verdicts == {name: case.verdict(options) for name, case in cases.items()}
    assert found.counts["rechecked"] > 0
    return found


CASES = [(rule, kind) for rule, kinds in KINDS.items() for kind in kinds]


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES))[::2])
def test_each_verdict_is_that_of_certify(seed, case, monkeypatch):
    found = check_a_log(seed, *case, monkeypatch)
    assert found.counts["certified"] * found.counts["refuted"] > 0


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES * 2))[1::2])
def test_in_further_layouts(seed, case, monkeypatch):
    check_a_log(seed, *case, monkeypatch)


@pytest.mark.parametrize("rule", KINDS)
def test_lines_without_an_outcome_get_that_of_solve(rule, file):
    chance, kinds = random.Random(rule), ["one", "market" if rule == "optimal" else "one"]
    auctions = [draw(chance, kind, rule, 1)[1] for kind in kinds * 60]
    lines = [
        {
            "values": [
                [int(v) if m else None for v, m in zip(*rows, strict=True)]
                for rows in zip(x.values, x.max_prices, strict=True)
            ],
            "budgets": [None if budget > 9 else int(budget) for budget in x.budgets],
            "reserves": list(map(int, x.reserves)),
        }
        for x in auctions
    ]
    audit(file("log", "\n".join(map(json.dumps, lines))), rule=rule, output="results")
    with open("results") as results:
        for line, result in zip(lines, map(json.loads, results), strict=True):
            ours = solve(Auction(**line), rule=rule)
            prices = list(map(format_amount, ours.prices))
            assert result["outcome"] == {"assignment": list(ours.assignment), "prices": prices}
