"""Find the best lies, and the branches that prove them (docs/certificate.md, section 12)."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from exactauction.analysis.certificate import Certificate, Stage, in_amounts
from exactauction.base.amounts import Exact
from exactauction.method import sources, stages
from exactauction.method.runner import Runner, fastest, load_compiler
from exactauction.method.solver import default_order
from exactauction.method.state import NOBODY
from exactauction.model.auction import market_of
from exactauction.model.market import as_numbers, filled, with_own_limits
from exactauction.model.outcome import prices_in_units
from exactauction.model.tables import Tables, place_of, row_of

# Suspects times bids. From here on, plain Python takes longer than to load the compiled kernel.
_WORK_TO_LOAD = 200_000


@dataclass(frozen=True)
class Branch:
    """Stages that go on from its parent's, and bound what `bidders` can get by any lie."""

    stages: tuple[Stage, ...]
    bidders: tuple[int, ...] = ()
    #: If there is one, the branch is about one bidder, who bids on this item alone.
    item: int | None = None
    branches: tuple["Branch", ...] = ()


class LieSearch:
    """Each suspect's lies are tried from the finished run of all others, since prices only rise.

    Without `proving`, the branches lack stages. `checkpoint` is called between runs, and may raise.
    """

    def __init__(
        self, certificate: Certificate, *, proving: bool, checkpoint: Callable[[], None]
    ) -> None:
        outcome = certificate.outcome
        self._market, self._prices = market_of(outcome.auction), prices_in_units(outcome)
        self._item_of = [NOBODY if item is None else item for item in outcome.assignment]
        self._proving, self._checkpoint = proving, checkpoint
        suspects = {i for stage in certificate.stages[:-1] for _, _, pair in stage for i in pair}
        if len(suspects) * len(self._market.tables.values) > _WORK_TO_LOAD and sources.is_cached():
            load_compiler()
        tables = with_own_limits(fastest(self._market))
        # A bidder who is absent has a budget of 0 here, so that no stage takes her for a rival.
        self._budgets = tables.budgets
        self._tables = tables._replace(budgets=filled(tables, len(tables.budgets), tables.zero))
        #: Per bidder who can gain: the item to bid on alone, and her gain in the market's unit.
        self.lies: dict[int, tuple[int, Exact]] = {}
        order = list(map(int, default_order(tables)))
        self.root = self._branch(
            Runner(self._tables),
            [bidder for bidder in order if bidder not in suspects],
            [bidder for bidder in order if bidder in suspects],
        )

    def _branch(self, run: Runner, entering: list[int], suspects: list[int]) -> Branch:
        """Place all who are missing but the suspects, and settle those."""
        with self._present(entering):
            run, proof = self._place(run, entering)
            with self._present(suspects):
                floor = as_numbers(run.state.price)
                last = stages.stage(self._tables, floor, self._prices, self._item_of)
                if last is not None:
                    ending = in_amounts(self._market, [last]) if self._proving else ()
                    return Branch((*proof, *ending), tuple(suspects))
                if len(suspects) == 1:
                    return Branch(proof, branches=tuple(self._lies_of(suspects[0], run)))
            left, right = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
            halves = self._branch(run, right, left), self._branch(run, left, right)
            return Branch(proof, branches=halves)

    def _lies_of(self, bidder: int, others: Runner) -> Iterator[Branch]:
        """Try a single bid on each item that her first truthful round does not rule out."""
        truthful, proof = self._place(others, [bidder], one_round=True)
        yield Branch(proof, (bidder,))
        held = self._item_of[bidder]
        has = best = 0 if held == NOBODY else self._market.bid(bidder, held)[0] - self._prices[held]
        row = slice(*row_of(self._tables, bidder))
        limits = self._tables.limits[row].copy()
        floor, bound = as_numbers(others.state.price), as_numbers(truthful.state.price)
        offers = sorted(self._market.offers(bidder), key=lambda bid: floor[bid[0]] - bid[1])
        for item, value, limit in offers:
            if bound[item] < limit and value - bound[item] > best:
                bid_only_on(self._tables, bidder, item)
                run, proof = self._place(others, [bidder])
                self._tables.limits[row] = limits
                yield Branch(proof, (bidder,), item)
                [price] = as_numbers(run.state.price[item : item + 1])
                if price < limit and value - price > best:
                    best = value - price
                    self.lies[bidder] = item, best - has

    def _place(
        self, run: Runner, bidders: list[int], *, one_round: bool = False
    ) -> tuple[Runner, tuple[Stage, ...]]:
        """A copy of the run that has placed these bidders too, and the stages that it adds."""
        self._checkpoint()
        run = run.copy()
        run.admit(bidders)
        if not self._proving:
            return run.advance(one_round=one_round), ()
        found = islice(stages.stages_of_a_run(run), 1 if one_round else None)
        return run, in_amounts(self._market, found)

    @contextmanager
    def _present(self, bidders: Sequence[int]) -> Iterator[None]:
        budgets = self._tables.budgets
        for bidder in bidders:
            budgets[bidder] = self._budgets[bidder]
        yield
        for bidder in bidders:
            budgets[bidder] = self._tables.zero


def bid_only_on(tables: Tables[Exact], bidder: int, item: int) -> None:
    """Set a bidder's other maximum prices to 0, in tables that have their own limits."""
    (start, end), place = row_of(tables, bidder), place_of(tables, bidder, item)
    limit = tables.limits[place]
    tables.limits[start:end] = filled(tables, end - start, tables.zero)
    tables.limits[place] = limit
