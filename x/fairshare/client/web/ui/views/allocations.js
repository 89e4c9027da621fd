// The table of what each bid got, and why it got no more.

import { h } from "../dom.js";
import { href } from "../route.js";
import { entitlement, parseDec, whole } from "../units.js";
import { limit, selector } from "../words.js";
import { bidDetail, limitBadge, needs } from "./bid.js";
import { leaseList } from "./leases.js";
import { account, coin, marked } from "./marks.js";

/** @import { Pool } from "../api.js" */
/** @import { Layout } from "../listing.js" */
/** @import { Bid } from "../result.js" */
/** @import { Roster } from "../roster.js" */

/**
 * @param {Pool} pool
 * @param {Roster} roster
 * @returns {Layout<Bid>}
 */
export const allocationsLayout = (pool, roster) => ({
  noun: "bid",
  pageSize: 25,
  key: (bid) => bid.key,
  order: (bid) => -bid.share,
  search: {
    hint: "Search by bid, owner or limit",
    text: ({ key, allocation, standing, warning }) =>
      [key, roster.name(allocation.owner), limit(allocation), selector(standing?.terms.selector ?? []), warning?.mark].join(" "),
  },
  filter: { label: "Limited by", value: (bid) => limit(bid.allocation) },
  columns: [
    { label: "Bid", kind: "text", cell: (bid) => marked(bid.allocation.name, bid.warning), order: (bid) => bid.allocation.name },
    {
      label: "Owner",
      kind: "text",
      cell: ({ allocation: { owner } }) => account(roster, owner),
      order: ({ allocation: { owner } }) => roster.name(owner) || owner,
    },
    { label: "Task", kind: "text", hint: "What one task needs", cell: (bid) => needs(pool, bid.task, bid.standing) },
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
      cell: ({ allocation }) => limitBadge(allocation),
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
  detail: (bid, shown, showMore) =>
    h("div", {},
      bidDetail(roster, bid),
      leaseList(bid.leases, ({ machine }) => ({
        name: machine.name,
        account: machine.provider,
        accountName: roster.name(machine.provider),
        href: href({ pool: pool.name, tab: "machines", search: machine.key }),
      }), shown, showMore)),
});
