"""Small auctions full of ties, and certificates of them with a fault or two."""

from copy import deepcopy
from fractions import Fraction

from exactauction import Auction, build_certificate

UNITS = [1, 1, Fraction(1, 4), Fraction(2, 3), 10**19 + 1]


def random_auction(rng):
    bidders, items = rng.randint(1, 6), rng.randint(1, 4)
    unit = rng.choice(UNITS)

    def amounts(count, top, blanks):
        return [None if rng.random() < blanks else unit * rng.randint(0, top) for _ in range(count)]

    blanks, unlimited = rng.choice([0, 0.3]), rng.choice([0.6, 1])
    return Auction(
        [amounts(items, 8, blanks) for _ in range(bidders)],
        max_prices=[amounts(items, 4, unlimited) for _ in range(bidders)],
        budgets=amounts(bidders, 4, rng.choice([0, 0.5, 1])),
        reserves=amounts(items, rng.choice([0, 2]), 0),
    )


def auction_of_several_stages(rng):
    """Bidders with much the same values and budgets, so that several stop at the same price."""
    while True:
        bidders, items = rng.randint(2, 5), rng.randint(2, 3)
        unit = rng.choice(UNITS)
        common = [rng.randint(1, 7) for _ in range(items)]
        auction = Auction(
            [
                [unit * rng.choice([value, value, rng.randint(0, 7)]) for value in common]
                for _ in range(bidders)
            ],
            max_prices=[rng.choices([None, unit, 0], [8, 1, 1], k=items) for _ in range(bidders)],
            budgets=rng.choices([None, 2 * unit, 3 * unit], [1, 4, 1], k=bidders),
            reserves=rng.choices([0, unit], [4, 1], k=items),
        )
        if not build_certificate(auction).proves_truthful:
            return auction


class Corrupter:
    """Changes certificate documents of one auction. A result may happen to be valid."""

    def __init__(self, auction, rng):
        self.auction, self.rng = auction, rng

    def copies(self, document, change):
        """The document, and nine copies that `change` has been at once or twice."""
        yield document
        for _ in range(9):
            copy = deepcopy(document)
            for _ in range(self.rng.choice([1, 1, 2])):
                change(copy)
            yield copy

    def bidder(self, past_the_end=0):
        return self.rng.randrange(self.auction.shape[0] + past_the_end)

    def item(self, past_the_end=0):
        return self.rng.randrange(self.auction.shape[1] + past_the_end)

    def near(self, amount):
        """An amount of the auction, so that a rule is met with equality, or one just off."""
        step = self.rng.choice([1, -1, Fraction(1, 1000), Fraction(-1, 1000)])
        item = self.item()
        choices = [*self.auction.bid(self.bidder(), item), self.auction.reserves[item]]
        choices.append(Fraction(amount) + step)
        return str(self.rng.choice([choice for choice in choices if 0 <= choice < float("inf")]))

    def change_prices_certificate(self, document):
        match self.rng.randrange(6):
            case 0 | 1:
                self.change_outcome(document)
            case 2:  # a false price, with listings to match
                item = self.item()
                old = document["prices"][item]
                document["prices"][item] = new = self.near(old)
                for listing in (listing for stage in document["stages"] for listing in stage):
                    if (listing["item"], listing["price"]) == (item, old):
                        listing["price"] = new
            case _:
                self.change_stages(document["stages"])

    def change_outcome(self, outcome):
        item = self.item()
        if self.rng.random() < 0.5:
            outcome["assignment"][self.bidder()] = self.rng.choice([None, item, item])
        else:
            outcome["prices"][item] = self.near(outcome["prices"][item])

    def change_stages(self, stages):
        rivals = [self.bidder(), self.bidder()]
        invented = {"item": self.item(), "price": self.near(0), "rivals": rivals}
        if not any(stages):
            stages.append([invented])
            return
        at, stage = self.rng.choice([entry for entry in enumerate(stages) if entry[1]])
        listing = self.rng.choice(stage)
        match self.rng.randrange(10):
            case 0:
                stage.remove(listing)
            case 1:
                stage.append(invented)
            case 2:
                listing["price"] = self.near(listing["price"])
            case 3 | 4:
                listing["rivals"][self.rng.randrange(2)] = self.bidder(past_the_end=1)
            case 5:
                listing["item"] = self.item(past_the_end=1)
            case 6:
                stage.remove(listing)
                stages.insert(self.rng.randint(0, len(stages)), [listing])
            case 7:
                stages.append([deepcopy(listing)])
            case _:  # two stages as one, with each item at its later price
                both = {entry["item"]: entry for part in stages[at : at + 2] for entry in part}
                stages[at : at + 2] = [list(both.values())]

    def change_regret_certificate(self, document):
        regrets, lies = document["regrets"], document["lies"]
        match self.rng.randrange(10):
            case 0:
                bidder = self.bidder()
                regrets[bidder] = self.near(regrets[bidder])
            case 1 if lies:  # a lie is hushed up
                regrets[lies.pop()["bidder"]] = "0"
            case 2 if lies:  # a lie is made a little worse, and the regret lower to match
                lie = self.rng.choice(lies)
                bidder = lie["bidder"]
                step = Fraction(regrets[bidder]) / 1000
                lie["prices"] = [str(Fraction(price) + step) for price in lie["prices"]]
                regrets[bidder] = str(Fraction(regrets[bidder]) - step)
            case 3 if lies:
                self.change_outcome(self.rng.choice(lies))
            case 4:
                self.change_prices_certificate(document)
            case _:
                self.change_branches(document)

    def change_branches(self, document):
        places = list(branches_in(document))
        if not places:
            return
        siblings, branch = self.rng.choice(places)
        match self.rng.randrange(7):
            case 0:
                siblings.remove(branch)
            case 1:  # it loses the floor of its parent, or takes that of the true auction
                siblings.remove(branch)
                stages = self.rng.choice([[], document["stages"][:1]])
                document["branches"].append({"stages": deepcopy(stages), "branches": [branch]})
            case 2:
                others = [] if "item" in branch else branch.get("bidders", [])
                branch["bidders"] = [*others, self.bidder(past_the_end=1)]
            case 3:
                branch.pop("branches", None)
                branch.update(item=self.item(), bidders=branch.get("bidders", [])[:1] or [0])
            case 4:  # the stages of the true auction stand in for a bidder's own
                document["branches"].append(
                    {"bidders": [self.bidder()], "stages": deepcopy(document["stages"])}
                )
            case _:
                self.change_stages(branch.setdefault("stages", []))


def branches_in(parent):
    """Each branch below `parent`, with the list that holds it."""
    for branch in (siblings := parent.get("branches", [])):
        yield siblings, branch
        yield from branches_in(branch)
