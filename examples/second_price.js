// A second-price auction of the first item, for `exactauction gate --command`.
// It is bidder-optimal as long as there is no other item.
const readline = require("node:readline");

// An amount is a pair of BigInts, numerator and denominator. Infinity is 1/0.
function amount(text) {
  if (text === "inf") return { text, top: 1n, bottom: 0n };
  const [decimal, divisor = "1"] = text.split("/");
  const [whole, places = ""] = decimal.split(".");
  return { text, top: BigInt(whole + places), bottom: BigInt(divisor) * 10n ** BigInt(places.length) };
}
const less = (a, b) => a.top * b.bottom < b.top * a.bottom;

function outcome({ values, max_prices, reserves }) {
  const assignment = values.map(() => null);
  if (reserves.length === 0) return { assignment, prices: [] };
  const bids = values.map((row, bidder) => {
    const value = amount(row[0]), limit = amount(max_prices[bidder][0]);
    return { bidder, value, limit, most: less(value, limit) ? value : limit };
  });
  bids.sort((a, b) => less(a.most, b.most) - less(b.most, a.most));
  const reserve = amount(reserves[0]);
  const price = bids.length > 1 && less(reserve, bids[1].most) ? bids[1].most : reserve;
  const winner = bids.find(({ value, limit }) => !less(value, price) && less(price, limit));
  if (winner) assignment[winner.bidder] = 0;
  return { assignment, prices: [price.text, ...reserves.slice(1)] };
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  console.log(JSON.stringify(outcome(JSON.parse(line))));
});
