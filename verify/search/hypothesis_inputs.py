"""Inputs from Hypothesis's engine, seeded so that every process draws the same ones."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import RLock
from typing import Final
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, control, given, settings
from hypothesis.errors import Flaky, Unsatisfiable
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

from exactauction.base.errors import InputError, quote
from exactauction.model.auction import Auction
from verify.mechanisms.loading import describe

#: The inputs of one run of the engine. Input number n belongs to run n // RUN.
RUN: Final = 100

_SETTINGS = settings(
    settings.get_profile("default"),
    max_examples=RUN,
    database=None,
    deadline=None,
    phases=(Phase.generate, Phase.shrink),
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
    verbosity=Verbosity.quiet,
)
_LOCK = RLock()


class Enough(BaseException):
    """Ends a run at once. Hypothesis would take an `Exception` for a failure, and shrink it."""


class _Fails(Exception):
    """Tells Hypothesis to shrink this input."""


def draw(strategy: SearchStrategy[Auction], seed: int, numbers: range) -> Iterator[Auction]:
    """The inputs with these numbers. A run is shorter if the strategy has no more to offer."""
    for first in range(numbers.start // RUN * RUN, numbers.stop, RUN):
        yield from _drawn(strategy, seed, first, numbers.stop)[max(numbers.start - first, 0) :]


def _drawn(strategy: SearchStrategy[Auction], seed: int, first: int, stop: int) -> list[Auction]:
    drawn: list[Auction] = []

    def collect(auction: Auction) -> bool:
        drawn.append(auction)
        if first + len(drawn) == stop:
            raise Enough
        return False

    try:
        run_engine(strategy, seed, first, collect)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"inputs: the strategy raised {describe(error)}") from error
    return drawn


def run_engine(
    strategy: SearchStrategy[Auction], seed: int, number: int, fails: Callable[[Auction], bool]
) -> None:
    """Show `fails` the run that holds this input number, and then smaller forms of a failure."""
    if not isinstance(strategy, SearchStrategy):
        raise InputError(f"inputs: expected a Hypothesis strategy, got {quote(strategy)}")

    def test(auction: Auction) -> None:
        if not isinstance(auction, Auction):
            raise InputError(f"inputs: expected a strategy for auctions, got {quote(auction)}")
        if fails(auction):
            raise _Fails

    with _isolated(), suppress(Enough, _Fails, Flaky, Unsatisfiable):
        hypothesis.seed(f"{seed}/{number // RUN}")(_SETTINGS(given(strategy)(test)))()


@contextmanager
def _isolated() -> Iterator[None]:
    """Hide the caller's own `@given`, and the constants of whatever modules happen to be loaded.

    Hypothesis refuses to run inside the first, and mixes the second into its draws. It has a
    public switch for neither.
    """
    with _LOCK, ExitStack() as stack:
        stack.enter_context(control._current_build_context.with_value(None))
        if constants := getattr(providers, "Constants", None):  # older releases collect none
            none, cache = constants(), dict[object, object]()
            stack.enter_context(
                mock.patch.multiple(
                    providers, _get_local_constants=lambda: none, CONSTANTS_CACHE=cache
                )
            )
        yield
