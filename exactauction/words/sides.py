"""Whether labels sound like bidders, which counts above 0, or like items, which counts below."""

from collections.abc import Sequence

from exactauction.words.labels import concepts, stem, words
from exactauction.words.vocabulary import vocabulary

# Houses and projects can bid too, and students be bid for.
_WEIGHTS = {"bidder": 2, "advertiser": 2, "person": 1, "item": -2, "thing": -1}
_SAMPLE = 200


def kind(label: str) -> int:
    """For one label, such as "Student" or "Lot name"."""
    return next((_WEIGHTS[found] for found in concepts(label) if found in _WEIGHTS), 0)


def series_kind(labels: Sequence[str]) -> int:
    """For a series such as "Bidder 1", "Bidder 2" or "Lot A", "Lot B"."""
    kinds = [kind(label) if stem(label) != label else 0 for label in labels[:_SAMPLE]]
    return next((one for one in set(kinds) if 2 * kinds.count(one) > len(kinds)), 0)


def familiar_kind(labels: Sequence[str]) -> int:
    """For labels of which half are common names of people, or of advertising slots."""
    kinds = [vocabulary().names.get("".join(words(label)[:1])) for label in labels[:_SAMPLE]]
    return (2 * kinds.count("bidders") >= len(kinds)) - (2 * kinds.count("items") >= len(kinds))
