// Writes the samples on standard input in the dashboard's words, less the grouping of digits.

import assert from "node:assert/strict";
import { json } from "node:stream/consumers";
import { amount, entitlement, inBytes, parseDec, price } from "../ui/units.js";
import { limit, limitSentence } from "../ui/words.js";

const ungroup = (text) => text.replaceAll(",", "");

const wordings = (await json(process.stdin)).map((sample) => {
  const allocation = { limit: sample.limit, limit_resource: sample.name, target: "1" };
  assert.ok(limitSentence(allocation), `no sentence explains ${sample.limit}`);
  const dec = parseDec(sample.dec);
  return {
    amount: ungroup(amount(sample, BigInt(sample.stored))),
    price: ungroup(price(sample, dec)) + (inBytes(sample) && dec > 0n ? "/Gi" : ""),
    entitlement: ungroup(entitlement(sample.dec)),
    limit: limit(allocation),
  };
});
console.log(JSON.stringify(wordings));
