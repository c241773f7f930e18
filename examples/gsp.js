// A generalized second-price auction, for `exactauction gate --preset gsp --command`.
// It computes in floats, so it needs a --tolerance.
const readline = require("node:readline");

function outcome({ value_per_click, reserve_per_click, clicks, quality }) {
  const floor = Number(reserve_per_click[0]);
  const ads = value_per_click
    .map((bid, bidder) => ({ bidder, bid: Number(bid), quality: Number(quality?.[bidder] ?? 1) }))
    .filter((ad) => ad.bid >= floor)
    .map((ad) => ({ ...ad, score: Math.round(ad.bid * ad.quality * 1e8) / 1e8 }))
    .sort((a, b) => b.score - a.score);
  const assignment = value_per_click.map(() => null);
  const prices = clicks.map((count, slot) => {
    const ad = ads[slot];
    if (!ad) return null;
    assignment[ad.bidder] = slot;
    return Math.max(floor, (ads[slot + 1]?.score ?? 0) / ad.quality) * ad.quality * count;
  });
  return { assignment, prices };
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  console.log(JSON.stringify(outcome(JSON.parse(line))));
});
