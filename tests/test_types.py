"""mypy rejects a float where an amount belongs."""

import pytest
from mypy import api

from tests.known import ROOT

SNIPPET = """
from fractions import Fraction
from exactauction.method import kernel
from exactauction.method.state import State
from exactauction.model.market import Market
from exactauction.model.tables import Tables, bid_on

def use(whole: Tables[int], exact: Tables[Fraction], state: State[int], market: Market) -> None:
    kernel.run(whole, state, 1, False)
    bid_on(exact, 0, 0)
    state.price[0] = 0.5  # rejected
    market.amount(0.5)  # rejected
    Tables[float]  # rejected
"""


@pytest.mark.slow
def test_a_float_is_no_amount(monkeypatch):
    monkeypatch.chdir(ROOT)
    report, _, _ = api.run(["--strict", "--config-file=", "--follow-imports=silent", "-c", SNIPPET])
    flagged = {int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line}
    lines = enumerate(SNIPPET.splitlines(), start=1)
    assert flagged == {number for number, line in lines if line.endswith("# rejected")}
