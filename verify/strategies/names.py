"""Names of bidders and items that careless code confuses."""

from typing import Final

from verify.strategies.choices import Pick, one_of, shuffled
from verify.strategies.editable import EditableAuction

#: The patterns of a row take one number in turn, so their names differ only as the patterns do.
_PATTERNS: Final = (
    ("{}",),  # in another order as text than as numbers
    ("adv-{}",),
    ('a "b", {}', "Zoë 李 {}"),
    ("ACME {}", "Acme {}", "acme {}"),  # one name in lower case
    ("Café {}", "Cafe\u0301 {}", "Cafe {}"),  # or once normalised
    ("李 {}", "王 {}"),  # or in ASCII
    ("shop {}", "shop {} ", " shop {}"),  # or stripped
    ("shop-{}", "shop_{}", "shop.{}", "shop {}"),  # or as an identifier
    ("{}", "0{}", "{}.0"),  # or as a number
    ("{}/eu", "{}/us", "{}:eu", "{}:us", "{} eu", "{} us"),  # or up to a separator
    ("campaign/" * 29 + "{}",),  # or cut to any usual length
    ("{}" + ".example" * 8,),  # or cut from the front
    ("0", "None", "NA", "nan", "null", "__proto__", "constructor"),  # or taken for no name
)


def give_names(draft: EditableAuction, pick: Pick) -> None:
    """Name the bidders and the items, not in the order of their indices. The two share names."""
    patterns = one_of(_PATTERNS, pick)

    def name(rank: int) -> str:
        number, place = divmod(rank, len(patterns))
        pattern = patterns[place]
        return (pattern if "{}" in pattern or not number else pattern + " {}").format(8 + number)

    draft.bidder_names = list(map(name, shuffled(draft.bidders, pick)))
    draft.item_names = list(map(name, shuffled(draft.items, pick)))
