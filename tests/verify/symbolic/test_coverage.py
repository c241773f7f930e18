"""No path is lost or counted twice, and a path says what the real code does."""

import math
import random
from functools import partial

import pytest

from exactauction import Auction, solve
from exactauction.method import lists
from verify import prove
from verify.base.status import Deadline
from verify.base.workers import Workers
from verify.solvers.smt import all_of, number
from verify.symbolic.campaign import Campaign
from verify.symbolic.checkpoint import Progress
from verify.symbolic.kernel.inputs import LAYOUTS, KernelInputs
from verify.symbolic.paths import BuiltInRuns
from verify.symbolic.tasks import Share, Task


def pinned(values, limits, budgets, reserves):
    """The formula that only this auction satisfies."""
    formulas = [f"(= r{j} {number(reserve)})" for j, reserve in enumerate(reserves)]
    for i, budget in enumerate(budgets):
        formulas += [f"(not capped{i})"] if budget == math.inf else [f"capped{i} (= b{i} {budget})"]
        for j, (value, limit) in enumerate(zip(values[i], limits[i], strict=True)):
            own = f"(not unlimited{i}_{j}) (= m{i}_{j} {limit})"
            formulas += [f"unlimited{i}_{j}" if limit == math.inf else own]
            formulas += [f"(= v{i}_{j} {number(-1 if value is None else value)})"]
    return all_of(formulas)


@pytest.mark.parametrize("layout", LAYOUTS[::2], ids=lambda layout: layout.words)
def test_a_real_auction_lies_on_one_joined_path_and_has_its_outcome(layout):
    rng, inputs = random.Random(0), KernelInputs((3, 2))
    for _ in range(3):
        amounts = [*range(3, 8), None]
        values = [rng.choices(amounts, k=2) for _ in range(3)]
        *limits, budgets = (rng.choices([*range(1, 7), math.inf], k=k) for k in (2, 2, 2, 3))
        reserves = rng.choices(range(3), k=2)
        inputs.explorer.start([])
        assert inputs.explorer.assume(pinned(values, limits, budgets, reserves))
        with inputs.running(layout):
            sale = inputs.sale(solve(inputs.auction()))
        assert inputs.explorer.unexplored() == []
        model = inputs.explorer.model()
        real = solve(Auction(values, max_prices=limits, budgets=budgets, reserves=reserves))
        assert sale.assignment == real.assignment
        assert tuple(map(model.value, sale.prices)) == real.prices


def test_a_fault_that_only_tiny_lists_reach_is_not_proved(monkeypatch):
    def forgets_the_rest(tables, state, bidder):
        state.alarm[bidder] = tables.never

    monkeypatch.setattr(lists, "refill", forgets_the_rest)
    monkeypatch.setattr("verify.symbolic.paths.LAYOUTS", LAYOUTS[::-1])
    proof = prove(bidders=2, items=2)
    assert (proof.status, "only with short lists of 1" in proof.summary) == ("undecided", True)


PATIENT = partial(Deadline, 600)
FOLLOWER = partial(BuiltInRuns, (1, 2), ("feasible",), assume=False)


def test_tasks_that_take_and_leave_several_prefixes_count_each_path_once():
    total, frontier, counts = Task(None, FOLLOWER, [[]], 10**6, PATIENT).run().paths, [[]], []
    while frontier:
        share = Task(None, FOLLOWER, frontier, 4, PATIENT).run()
        frontier = share.rest
        counts.append(share.paths)
    assert (sum(counts), set(counts[:-1])) == (total, {4})


def test_a_round_of_a_long_proof_hands_out_each_prefix_once(monkeypatch):
    def echo(task):
        widths.append(len(task.prefixes))
        return Share(paths=1, rest=[[*prefix, 0] for prefix in task.prefixes])

    monkeypatch.setattr(Task, "run", echo)
    widths, state = [], Progress(paths=10**4, frontier=[[n] for n in range(101)])
    assert Campaign(None, Workers(), None, None)._round(FOLLOWER, state) is None
    assert state.frontier == [[n, 0] for n in range(101)]
    assert (state.paths, max(widths) > 1) == (10**4 + len(widths), True)
