"""A mechanism that is wrong on some auction, or on some day, is never proved. A right one is."""

import contextlib
import copy
import datetime
import functools
import itertools
import logging
import math
import os
import random
import secrets
import sys
import threading
import time
import uuid
from collections import defaultdict
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite
from pathlib import Path
from time import time as seconds

import numpy as np
import pytest

from exactauction import Auction, solve
from verify import prove
from verify.symbolic.user.open_fields import OpenAuction

LOG = logging.getLogger(__name__)
SEEDED, NUMPY_SEEDED, DRAW = random.Random(1), np.random.default_rng(1), random.Random(1).random
TICKETS, HIDDEN_CLOCK = itertools.count(), functools.partial(time.monotonic)
STAMPS, SEEN, TABLE, HERE = defaultdict(time.time), [], np.zeros(1), Path(__file__)
COUNT, calls = ContextVar("count", default=0), 0


def unsold(auction):
    return [None] * auction.shape[0], auction.reserves


def proof_if_wrong_when(condition):
    return prove(mechanism=lambda a: unsold(a) if condition(a) else solve(a), bidders=1, items=1)


def value(auction):
    return auction.values[0][0]


def caught(action, otherwise=False):
    try:
        return action()
    except:  # noqa: E722
        return otherwise


def dropped_by_suppress(auction):
    with contextlib.suppress(BaseException):
        return float(value(auction)) == 0.1


@pytest.mark.parametrize(
    "condition",
    [
        lambda a: a.budgets[0] == 7,
        lambda a: a.max_prices[0][0] + 3 == a.budgets[0] < math.inf if value(a) < 9 else False,
        lambda a: a.clicks is not None and a.clicks[0] == 250,
        lambda a: a.quality == (3,),
        lambda a: copy.deepcopy(a).budgets[0] < math.inf,
        lambda a: a.with_report(0, values=[1], max_prices=[None]).clicks is not None,
        lambda a: math.inf - value(a) < 0,
        lambda a: caught(lambda: value(a) + -math.inf > 0, otherwise=True),
        lambda a: caught(lambda: math.isinf(value(a)), otherwise=True),
        lambda a: caught(lambda: np.float64("inf") > value(a) == 5),
        lambda a: value(a) == complex(5),
    ],
)
def test_a_fault_in_a_corner_is_refuted_by_an_auction_that_shows_it(condition):
    proof = proof_if_wrong_when(condition)
    assert proof.status == "refuted"
    auction = proof.counterexample.auction
    assert caught(lambda: condition(auction), otherwise=True)


def counts_in_a_global(_):
    global calls
    calls += 1
    return calls > 10**6


def counts_in_a_default(_, memory=[0]):  # noqa: B006
    memory[0] += 1
    return memory[0] > 10**6


def counts_in_a_closure():
    count = 0

    def condition(_):
        nonlocal count
        count += 1
        return count > 10**6

    return condition


class CountsInAnObject:
    count = 0

    def __call__(self, _):
        self.count += 1
        return self.count > 10**6


class CountsInAClass:
    count = 0

    def __call__(self, _):
        type(self).count += 1
        return self.count > 10**6


@functools.cache
def singleton():
    return []


@pytest.mark.parametrize(
    ("condition", "reason"),
    [
        (lambda a: a.bidders[0] == "house", "`bidders`"),
        (lambda a: a.bidders[0] in {"house"}, "`bidders`"),
        (lambda a: a.items[0].startswith("premium"), "`items`"),
        (lambda a: a.items[0] == a.bidders[0], "`items`"),
        (lambda a: caught(lambda: a.items[0] in "premium"), "another way"),
        (lambda a: solve(a).prices_per_click == (9,), "--sponsored"),
        (lambda a: a.value_per_click == (9,), "--sponsored"),
        (lambda a: a.reserve_per_click == (9,), "--sponsored"),
        (lambda a: value(a) >= np.array([100])[0] > 100, "fixed width"),
        (lambda a: value(a) * np.int32(100) < 0, "fixed width"),
        (lambda a: value(a) - np.uint8(3) > value(a), "fixed width"),
        (lambda a: Fraction(np.int64(1), 100) + value(a) < 0, "fixed width"),
        (lambda a: Fraction(value(a), np.int64(100)) < 0, "fixed width"),
        (lambda a: np.array([value(a), np.int64(1)]).sum() < 0, "fixed width"),
        (lambda a: np.array([value(a)], dtype=np.int64)[0] < 0, "an `int`"),
        (lambda a: np.float32(2) * value(a) < 0, "a float"),
        (lambda a: "12345" in repr(a), "as text"),
        (lambda a: print(len(f"{value(a)}") > 9 and 1 / 0), "as text"),
        (lambda a: caught(lambda: value(a).denominator == 7), "denominator"),
        (dropped_by_suppress, "a float"),
        (lambda a: value(a) * (type(value(a)) is Fraction) == 12345, "exact type"),
        (lambda a: type(value(a)) in (int, Fraction) and value(a) == 12345, "another way"),
        (lambda _: random.random() < 1e-9, "chance"),
        (lambda _: SEEDED.randrange(10**9) == 0, "chance"),
        (lambda _: DRAW() < 1e-9, "chance"),
        (lambda _: next(map(SEEDED.getrandbits, [60])) == 0, "`SEEDED`"),
        (lambda _: NUMPY_SEEDED.random() < 1e-9, "`NUMPY_SEEDED`"),
        (lambda _: np.random.rand() < 1e-9, "chance"),
        (lambda _: np.random.default_rng().random() < 1e-9, "chance"),
        (lambda _: secrets.randbelow(10**9) == 0, "chance"),
        (lambda _: os.urandom(8) == bytes(8), "chance"),
        (lambda _: uuid.uuid4().int == 0, "chance"),
        (lambda _: hash("salt") == 0, "chance"),
        (lambda _: caught(lambda: seconds() < 0), "clock"),
        (lambda _: HIDDEN_CLOCK() < 0, "clock"),
        (lambda _: next(iter(time.time, 0)) < 0, "clock"),
        (lambda _: STAMPS["start"] < 0, "clock"),
        (lambda _: datetime.datetime.now().year > 3000, "clock"),
        (lambda _: datetime.date.today().year > 3000, "clock"),
        (lambda _: np.datetime64("now") > np.datetime64("3000"), "clock"),
        (lambda _: os.getpid() == 1, "asks the system"),
        (lambda _: os.path.exists("closed"), "asks the system"),
        (lambda _: threading.Thread(target=int).start(), "asks the system"),
        (lambda _: Path(os.devnull).read_text(), "no ordinary file"),
        (lambda _: sys.setprofile(None), "could not be watched"),
        (counts_in_a_global, "`calls`"),
        (counts_in_a_default, "keeps state"),
        (counts_in_a_closure(), "keeps state"),
        (CountsInAnObject(), "keeps state"),
        (CountsInAClass(), "keeps state"),
        (lambda _: next(TICKETS) > 10**6, "`TICKETS`"),
        (lambda _: setattr(LOG, "calls", getattr(LOG, "calls", 0) + 1), "`calls`"),
        (lambda _: COUNT.set(COUNT.get() + 1) is None, "`COUNT`"),
        (lambda _: SEEN.append(0) or len(SEEN) > 10**6, "`SEEN`"),
        (lambda _: np.add(TABLE, 1, out=TABLE)[0] > 10**6, "`TABLE`"),
        (lambda _: singleton().append(0) or len(singleton()) > 10**6, "`singleton`"),
    ],
)
def test_what_a_proof_cannot_cover_is_undecided_and_named(condition, reason):
    proof = proof_if_wrong_when(condition)
    assert proof.status == "undecided"
    assert reason in proof.summary


def logs(auction):
    outcome = solve(auction)
    LOG.warning("%s pays %.2f in %r", auction.bidders[0], outcome.prices[0], outcome)
    LOG.error(f"{auction.items[0]} costs {outcome.prices[0]} in {auction}")
    print("price:", outcome.prices, "%s" % outcome.revenue + str(value(auction)))  # noqa: UP031
    LOG.error("at %s", ", ".join(f"{price}" for price in outcome.prices))
    print(f"sold: {outcome}", file=sys.stderr)
    return outcome


def passes_every_field_on(auction):
    fields = ("max_prices", "budgets", "reserves", "bidders", "items", "clicks", "quality")
    return solve(Auction(auction.values, **{name: getattr(auction, name) for name in fields}))


def reports_the_truth(auction):
    bids = {"values": auction.values[0], "max_prices": auction.max_prices[0]}
    return solve(auction.with_report(0, **bids))


def uses_numpy_exactly(auction):
    order = np.arange(auction.shape[0])[::-1]
    values = np.array(auction.values, dtype=object)[order] * np.array([100]) / int(np.int64(100))
    outcome = solve(Auction(values, max_prices=auction.max_prices, reserves=auction.reserves))
    return [None if item is None else np.int64(item) for item in outcome.assignment], outcome.prices


@functools.lru_cache
def indices(count):
    return tuple(range(count))


@dataclass(frozen=True)
class Converts:
    unit: int = 100

    def __call__(self, auction):
        import heapq

        values = [[Fraction(Fraction(x) * self.unit, 100) for x in row] for row in auction.values]
        order = heapq.nsmallest(9, indices(len(auction.bidders)))
        assert HERE.suffix == ".py"
        rows = [values[i] for i in order]
        return solve(Auction(rows, max_prices=auction.max_prices, reserves=auction.reserves))


@pytest.mark.parametrize(
    "mechanism", [logs, passes_every_field_on, reports_the_truth, uses_numpy_exactly, Converts()]
)
def test_ordinary_correct_code_is_proved(mechanism):
    proof = prove(mechanism=mechanism, bidders=1, items=1)
    assert proof.summary == f"True of every 1 x 1 auction, on all {proof.paths} paths."
    assert "budgets" in proof.covers


@pytest.mark.parametrize(
    "is_limit", [lambda x: not math.isinf(x), lambda x: all(map(isfinite, [x]))]
)
def test_a_test_for_infinity_is_proved_and_the_verdict_says_where_it_overflows(is_limit):
    def mechanism(auction):
        limits = [[x if is_limit(x) else None for x in row] for row in auction.max_prices]
        return solve(Auction(auction.values, max_prices=limits, reserves=auction.reserves))

    proof = prove(mechanism=mechanism, bidders=1, items=1)
    assert proof.status == "proved"
    assert "leaves out amounts beyond 1.7e308" in proof.summary


def test_every_field_of_an_auction_is_symbolic_or_open():
    symbolic = {"values", "max_prices", "reserves", "shape", "bid", "utility", "with_report"}
    report = Auction([[1], [1]], budgets=[1, 1]).with_report(0, values=[1], max_prices=[1])
    assert report.budgets == (math.inf, math.inf)
    public = {name for name in dir(Auction([[1]])) if not name.startswith("_")}
    assert "budgets" in public - symbolic <= vars(OpenAuction).keys()
