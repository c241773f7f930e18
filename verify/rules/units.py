"""A packed auction for the checker, as whole numbers. It reads those many times faster than text.

Multiplying all amounts of an auction and a certificate by one factor changes no rule's result.
"""

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from exactauction.analysis.certificate import Certificate
from exactauction.base.amounts import Exact, format_amount
from exactauction.formats.documents import CERTIFICATE_FORMAT, Document
from exactauction.model.market import Market, as_array
from exactauction.model.outcome import prices_in_units
from exactauction.model.tables import NO_BID, PACKED_NEVER, Vector, is_sparse

if TYPE_CHECKING:
    from numpy.typing import NDArray


class InUnits(NamedTuple):
    """An auction's document without its names, in which each amount is multiplied by `scale`."""

    document: Document
    scale: int

    @classmethod
    def of(cls, market: Market) -> "InUnits":
        """The document of a market whose tables are packed."""
        import numpy as np

        tables, (bidders, items) = market.tables, market.shape
        values, limits = as_array(tables.values), as_array(tables.limits)
        limited = len(limits) == len(values) and bool((limits != PACKED_NEVER).any())

        def nulled(vector: Vector[Exact], null: int) -> "NDArray[np.generic]":
            array = as_array(vector)
            return np.where(array == null, np.array(None), array) if null in array else array

        document: Document = {
            "budgets": nulled(tables.budgets, PACKED_NEVER).tolist(),
            "reserves": list(market.reserves),
        }
        if is_sparse(tables):
            owners = np.arange(bidders).repeat(np.diff(as_array(tables.starts)))
            own = [nulled(tables.limits, PACKED_NEVER)] if limited else []
            bids = np.column_stack([owners, as_array(tables.items), values, *own])
            document |= {"shape": [bidders, items], "bids": bids[values != NO_BID].tolist()}
            return cls(document, market.scale)
        document["values"] = nulled(tables.values, NO_BID).reshape(bidders, items).tolist()
        if limited:
            own_limits = nulled(tables.limits, PACKED_NEVER).reshape(bidders, items)
            document["max_prices"] = own_limits.tolist()
        return cls(document, market.scale)

    def certificate(self, certificate: Certificate) -> Document:
        """A certificate's document in the same unit."""
        outcome = certificate.outcome
        return {
            "format": CERTIFICATE_FORMAT,
            "version": 3 if outcome.rule == "tie-break" else 1,
            "assignment": list(outcome.assignment),
            "prices": [x if type(x) is int else format_amount(x) for x in prices_in_units(outcome)],
            "stages": [
                [
                    {"item": item, "price": self._scaled(price), "rivals": list(rivals)}
                    for item, price, rivals in stage
                ]
                for stage in certificate.stages
            ],
        }

    def _scaled(self, amount: Fraction) -> int | str:
        whole, rest = divmod(amount.numerator * self.scale, amount.denominator)
        return format_amount(amount * self.scale) if rest else whole
