// Writes the samples on standard input in the dashboard's words, less the grouping of digits.

import assert from "node:assert/strict";
import { json } from "node:stream/consumers";
import { fewRoundsLeft } from "../ui/roster.js";
import { amount, decPercent, entitlement, inBytes, parseDec, price } from "../ui/units.js";
import { limit, limitSentence, removal, selector } from "../ui/words.js";

const ungroup = (text) => text.replaceAll(",", "");

const wordings = (await json(process.stdin)).map((sample) => {
  const allocation = { limit: sample.limit, limit_resource: sample.name, limit_group: "physics", target: "1" };
  assert.ok(limitSentence(allocation), `no sentence explains ${sample.limit}`);
  const dec = parseDec(sample.dec);
  return {
    amount: ungroup(amount(sample, BigInt(sample.stored))),
    price: ungroup(price(sample, dec)) + (inBytes(sample) && dec > 0n ? "/Gi" : ""),
    entitlement: ungroup(entitlement(sample.dec)),
    limit: limit(allocation),
    percent: ungroup(decPercent(sample.dec)),
    removal: removal(sample),
    selector: selector([{ key: sample.name, ...sample }]),
    roundsLeft: `${fewRoundsLeft(...sample.money.map(BigInt)) ?? ""}`,
  };
});
console.log(JSON.stringify(wordings));
