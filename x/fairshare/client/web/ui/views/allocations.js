// The table of what each bid got, and why it got no more.

import { h } from "../dom.js";
import { href } from "../route.js";
import { entitlement, parseDec, whole } from "../units.js";
import { limit, limitSentence } from "../words.js";
import { leaseList } from "./leases.js";
import { address, badge, coin, facts, task } from "./marks.js";

/** @import { Allocation, Pool } from "../api.js" */
/** @import { Layout } from "../listing.js" */
/** @import { Bid } from "../result.js" */

/**
 * @param {Pool} pool
 * @returns {Layout<Bid>}
 */
export const allocationsLayout = (pool) => ({
  noun: "bid",
  pageSize: 25,
  key: (bid) => bid.key,
  order: (bid) => -bid.share,
  search: { hint: "Search by bid, owner or limit", text: (bid) => `${bid.key} ${limit(bid.allocation)}` },
  filter: { label: "Limited by", value: (bid) => limit(bid.allocation) },
  columns: [
    { label: "Bid", kind: "text", cell: (bid) => bid.allocation.name, order: (bid) => bid.allocation.name },
    {
      label: "Owner",
      kind: "text",
      cell: ({ allocation: { owner } }) => address(owner, href({ pool: pool.name, search: owner })),
      order: (bid) => bid.allocation.owner,
    },
    { label: "Task", kind: "text", hint: "What one task needs", cell: (bid) => task(pool, bid.task) },
    {
      label: "Tasks",
      kind: "number",
      cell: (bid) => h("strong", {}, whole(bid.allocation.tasks)),
      order: (bid) => BigInt(bid.allocation.tasks),
    },
    {
      label: "Entitlement",
      kind: "number",
      hint: "Its fair share if tasks could be divided",
      cell: (bid) => entitlement(bid.allocation.entitlement),
      order: (bid) => parseDec(bid.allocation.entitlement),
    },
    {
      label: "Limited by",
      kind: "text",
      hint: "Why it got no more tasks",
      cell: ({ allocation }) => h("span", { title: limitSentence(allocation) }, badge(limit(allocation), tone(allocation))),
      order: (bid) => limit(bid.allocation),
    },
    {
      label: "Charge",
      kind: "number",
      hint: "What it paid for the round",
      cell: (bid) => coin(bid.allocation.charge),
      order: (bid) => BigInt(bid.allocation.charge.amount),
    },
  ],
  detail: ({ allocation, leases }, shown, showMore) =>
    h("div", {},
      h("p", {}, limitSentence(allocation)),
      facts("facts", {
        Owner: h("span", { class: "address" }, allocation.owner),
        "Spend per round": coin(allocation.spend),
        "Charged so far": coin(allocation.total_charged),
      }),
      leaseList(leases, ({ machine }) => ({
        name: machine.name,
        account: machine.provider,
        href: href({ pool: pool.name, tab: "machines", search: machine.key }),
      }), shown, showMore)),
});

/**
 * Running out of a resource is what a market is for, so only the limits that someone should look into stand out.
 * @param {Allocation} allocation
 */
function tone(allocation) {
  switch (allocation.limit) {
    case "LIMIT_CAP":
      return "good";
    case "LIMIT_RESOURCE":
      return "neutral";
    default:
      return allocation.tasks === "0" ? "bad" : "warning";
  }
}
