"""Tables in which every name is only a name, however awkward, and numbers coincide on purpose.

`python benchmarks/innocent.py COUNT` prints what the installed version makes of each, so that the
same command run by an earlier release can be compared with it.
"""

import csv
import random
import sys
import tempfile
import warnings
from pathlib import Path

from exactauction import Auction, InputError, read_auction

POOLS = {
    "people": """Ann,Bob,Max,Min,Mark Price,Max Price,Price,Best,Low,Bill,Penny,Rich,Cash,Chase,
        Nan,Will,Grant,Sum Yi,Ida,Lot Smith,Mean Joe,Noor,Wei,Olga,Zoë,José,李明,Dee,Art,
        Page,Young,Long,Bridget,Reeve,Minh,Tom Bidwell,Sam Ask,Eva Maxwell,Frank,Hope,
        Kai,Ito,Roy,Uhl,Priya,Omar""",
    "initials": "AR,MM,DA,JK,TS,AL,NO,ID,LA,DE,CT,MN,KR,FT,RS,PP,SN,QS,NR,ED,JO,MO,TJ,BN",
    "firms": """Acme,Best Buy,Total Wine,Capital One,Target,Meta,Cap Gemini,CarMax,
        Dollar General,Fisher-Price,Price Chopper,Value City,Time Inc,Index Ventures,
        Unit 4,3M,7-Eleven,Sun Life,Credit Suisse,Cash App,Key Bank,Rank Group,
        Start Media,OpenAI,Bidfood,Lotus,Summit,Ford,Shell,Orange,Visa,Gap,Next,Sky,
        Box,Square,Zoom,Nike,Bosch,Siemens,Toyota,Nestlé,Unilever,H&M""",
    "states": "WA,ID,OR,AR,AL,CA,CT,DE,LA,MN,NY,TX,IN,OK,ME,PA,MA,MI,VA,OH,NE,MS,CO,HI",
    "airports": "LHR,CDG,JFK,SUM,MAX,CAP,MIN,BID,LOT,PAY,FRA,AMS,SIN,DXB,LAX,ORD,MAD,BOS,SEA,DEL",
    "rooms": """Attic,Garden,First floor,Top floor,Ground floor,Room,Room 1,Room 2,Studio,Loft,
        Block M,Block V,Block B,Suite,Office,High,Medium,Low,Large,Small,Base camp,
        Upper,Lower,Open plan,Annex,Basement,North,South,Corner,Master,Box room,
        Balcony,Terrace,Front,Back,House,Flat,Level 2""",
    "courses": """Finance,Valuation,Strategy,Marketing,Pricing,Time Series,Statistics,Accounting,
        Law,Auctions,Supply Chain,Supply,Demand,Quality Control,Capital Markets,Tax,
        Sales,Ethics,Design,History,Algebra,Game Theory,Student Loans,
        Money and Banking,Risk,Media,Index Theory,Order Theory,Number Theory,
        Cost Accounting,Revenue,Welfare,Utility,Biology,Physics,Logic,Art,Music""",
    "keywords": """car insurance,personal loan,student loan,credit card,cheap flights,floor lamp,
        baseball cap,air max,best price,high chair,low carb,total gym,time tracking,
        stock,index funds,running shoes,pay day,cash back,price match,value pack,
        name tags,id badge,search,auction,hotels,coffee,pizza,dentist,plumber,laptop,
        5k,10k,iPhone 15,iPhone 15 Pro Max,shirt,shirt M,sofa,hat""",
}
NAMES = {kind: [name.strip() for name in text.split(",")] for kind, text in POOLS.items()}
BIDDERS = ("people", "people", "initials", "firms", "firms", "states")
ITEMS = (
    "rooms",
    "rooms",
    "courses",
    "courses",
    "keywords",
    "keywords",
    "states",
    "airports",
    "firms",
)
CORNERS = ("bidder", "bidder", "Bidder", "name", "Student", "Team", "Company", "", "Buyer")


def _values(draw, height, width):
    top = draw.choice([9, 60, 900, 20_000])
    rows = [[draw.randint(1, top) for _ in range(width)] for _ in range(height)]
    turned = draw.random() < 0.5
    lines = list(map(list, zip(*rows, strict=True))) if turned else rows
    at, kind = draw.choice([0, -1, -1]), draw.randrange(14)
    others = [line for line in lines if line is not lines[at]]
    columns = list(zip(*others, strict=True))
    if kind < 3:
        lines[at] = list(map((max, min, lambda column: sum(column) // len(column))[kind], columns))
    elif kind == 3 and len(others) < 3:  # a sum of more is what a total is
        lines[at] = list(map(sum, columns))
    elif kind == 4:
        lines[at] = list(range(start := draw.choice([0, 1, 101]), start + len(columns)))
    elif kind == 5:
        lines[at] = [draw.choice([1, 100, 2024])] * len(columns)
    rows = list(map(list, zip(*lines, strict=True))) if turned else lines
    if draw.random() < 0.3:
        rows[draw.randrange(height)][draw.randrange(width)] = None
    return rows


def table(seed):
    """The rows of a wide or a long table, and the auction that they mean."""
    draw = random.Random(seed)
    bidders = draw.sample(NAMES[draw.choice(BIDDERS)], draw.randint(2, 6))
    items = draw.sample(NAMES[draw.choice(ITEMS)], draw.randint(2, 5))
    values = _values(draw, len(bidders), len(items))
    budgets = [draw.randint(1, 900) for _ in bidders] if draw.random() < 0.3 else None
    reserves = [draw.randint(0, 9) for _ in items] if draw.random() < 0.3 else None
    auction = Auction(values, budgets=budgets, reserves=reserves, bidders=bidders, items=items)
    if draw.random() < 0.3:
        rows = [["bidder", "item", "value", "budget", "reserve"]] + [
            [bidder, item, values[i][j], budgets and budgets[i], reserves and reserves[j]]
            for i, bidder in enumerate(bidders)
            for j, item in enumerate(items)
        ]
        return rows, auction
    rows = [[draw.choice(CORNERS), *items]]
    rows += [[name, *row] for name, row in zip(bidders, values, strict=True)]
    for row, cell in zip(rows, ["budget", *budgets] if budgets else (), strict=False):
        row.append(cell)
    return rows + [["reserve", *(reserves or ()), *[None] * bool(budgets)]] * bool(
        reserves
    ), auction


def result(seed, path):
    """ "right", "warned", "refused" or "wrong", and what was said."""
    rows, auction = table(seed)
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    with warnings.catch_warnings(record=True, action="always") as notes:
        try:
            found = read_auction(path)
        except InputError as error:
            return "refused", str(error)
    said = " ".join(str(note.message) for note in notes)
    return "wrong" if found != auction else "warned" if notes else "right", said


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for number in range(int(sys.argv[1])):
            print(number, *result(number, Path(folder, "bids.csv")), sep="\t")
