"""The labels along one side of a wide table, taken together. Files and frames share this."""

from collections import Counter
from collections.abc import Sequence

from exactauction.words.labels import concepts, meaning, stem, words
from exactauction.words.vocabulary import Level, Meaning, folded, vocabulary

# Houses and projects can bid too, and students be bid for.
_WEIGHTS = {"bidder": 2, "advertiser": 2, "person": 1, "item": -2}
_WEIGHTS |= dict.fromkeys(("thing", "seat", "auction", "request", "position"), -1)
_SAMPLE = 200
_ENDS = 500
_LEADING = ("budget", "reserve", "bid", "max", "min", "start", "floor", "click", "total", "mean")


def meanings(labels: Sequence[str], noun: str) -> dict[str, Meaning]:
    """The labels that may have a role, among those of each "bidder" or of each "item".

    A label that looks like its neighbours is a name as they are: "Budget 2025" beside
    "Budget 2026", or "ID" beside "WA".
    """
    ends = list(labels) if len(labels) <= 2 * _ENDS else _worth_a_look(labels)
    stems, codes = Counter(map(stem, set(ends))), Counter(map(_code_length, ends))
    found = {}
    for label in ends:
        role, level = meaning(label)
        size = _code_length(label)
        if role != "index" and stem(label) != label and stems[stem(label)] > 1:
            level = Level.NONE
        elif label == "level_0" and stems[label] == 1:  # pandas' index, if "index" is taken
            role, level = "index", Level.MAYBE
        elif size and codes[size] > 1 and 2 * codes[size] >= len(ends):
            level = min(level, Level.MAYBE if role == "total" else Level.NONE)
        elif concepts(label) == ["best"] and sum(concepts(x) == ["best"] for x in ends) > 1:
            level = Level.NONE  # "High" beside "Low"
        elif noun == "bidder" and label in vocabulary().people:
            level = Level.MAYBE
        found[label] = Meaning(role, level)
    return {label: one for label, one in found.items() if one.level}


def kind(label: str) -> int:
    """Above 0 for a label such as "Student", which sounds like bidders; below for "Lot name"."""
    return next((_WEIGHTS[found] for found in concepts(label) if found in _WEIGHTS), 0)


def series_kind(labels: Sequence[str]) -> int:
    """The same for a series such as "Bidder 1", "Bidder 2" or "Lot A", "Lot B"."""
    kinds = [kind(label) if stem(label) != label else 0 for label in labels[:_SAMPLE]]
    return next((one for one in set(kinds) if 2 * kinds.count(one) > len(kinds)), 0)


def familiar_kind(labels: Sequence[str]) -> int:
    """The same for labels of which half are common names of people, or of advertising slots."""
    kinds = [vocabulary().names.get("".join(words(label)[:1])) for label in labels[:_SAMPLE]]
    return (2 * kinds.count("bidders") >= len(kinds)) - (2 * kinds.count("items") >= len(kinds))


def _worth_a_look(labels: Sequence[str]) -> list[str]:
    """Of very many labels: those at the ends, and those that begin as a total or a limit does."""
    starts = {word[:3] for word, concept in vocabulary().concepts.items() if concept in _LEADING}
    middle = labels[_ENDS:-_ENDS]
    picked = [label for label in middle if not label[-1:].isdigit() and folded(label[:3]) in starts]
    return [*labels[:_ENDS], *picked, *labels[-_ENDS:]]


def _code_length(label: str) -> int:
    return len(label) if 1 < len(label) < 4 and label.isupper() and label.isalpha() else 0
