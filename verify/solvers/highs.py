"""The one form of LP that goes through PuLP to HiGHS. Its answers are not trusted."""

import threading
import time
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from verify.base.status import Deadline, Undecided
from verify.solvers.interrupts import ctrl_c_held

# highspy would turn Ctrl-C into an ImportError, and PuLP looks for solvers under a bare `except`.
with ctrl_c_held():
    import highspy
    import pulp

#: A bidder and an item.
Pair: TypeAlias = tuple[int, int]


class Answer(NamedTuple):
    """An optimal vertex, rounded. The matrix is totally unimodular, so the true one is whole."""

    prices: dict[int, int]
    #: Those that are not 0.
    duals: dict[Pair, int]


def minimise(
    rows: Mapping[Pair, int], tops: Mapping[int, int], weights: tuple[int, int], deadline: Deadline
) -> Answer:
    """Minimise the utilities and the prices, by these two weights.

    A row says `utility[bidder] + price[item] >= value`. All are at least 0, and prices have tops.
    """
    if not rows:
        return Answer({}, {})
    started = time.monotonic()
    problem = pulp.LpProblem("prices", pulp.LpMinimize)
    utility: dict[int, Any] = {}
    price: dict[int, Any] = {}
    for (bidder, item), value in rows.items():
        # PuLP then copies the model and the answer, in about as long again, and cannot be stopped.
        deadline.keep(2 * (time.monotonic() - started))
        if bidder not in utility:
            utility[bidder] = problem.add_variable(f"u{bidder}", 0)
        if item not in price:
            price[item] = problem.add_variable(f"p{item}", 0, tops[item])
        problem += utility[bidder] + price[item] >= value
    problem += weights[0] * pulp.lpSum(utility.values()) + weights[1] * pulp.lpSum(price.values())
    problem.solve(_Highs(deadline))
    duals = zip(rows, map(round, problem.solverModel.getSolution().row_dual), strict=True)
    return Answer(
        {item: round(variable.value()) for item, variable in price.items()},
        {pair: dual for pair, dual in duals if dual},
    )


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    """HiGHS in a new thread for each LP, while the caller waits where Ctrl-C can reach it.

    HiGHS keeps a pool of workers for each thread that calls it, and after a fork the pool's
    workers are gone. A new thread neither meets the caller's pool nor leaves it one.
    """

    def __init__(self, deadline: Deadline) -> None:
        # Presolve cannot be cancelled, and only the simplex method is sure to end at a vertex.
        super().__init__(msg=False, threads=1, presolve="off", solver="simplex")
        self._deadline = deadline

    def callSolver(self, lp: Any, **_: object) -> None:
        model, done = lp.solverModel, threading.Event()
        failures: list[Exception] = []

        def run() -> None:
            try:
                model.run()
            except Exception as error:
                failures.append(error)
            finally:
                done.set()

        model.setOptionValue("time_limit", self._deadline.left)
        model.HandleUserInterrupt = True
        thread = threading.Thread(target=run)
        try:
            with ctrl_c_held():
                thread.start()
            while not done.wait(0.1):  # on Windows, Ctrl-C does not end a wait
                self._deadline.keep()
        finally:
            model.cancelSolve()
            if thread.is_alive():
                thread.join()
        if failures:
            raise failures[0]
        # Not PuLP's status, which calls the best answer at the time limit "optimal".
        if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._deadline.keep()
            raise Undecided(f"HiGHS ends with: {model.modelStatusToString(model.getModelStatus())}")
