// The tables of an account's page.

import { h } from "../dom.js";
import { vector } from "../result.js";
import { href } from "../route.js";
import { whole } from "../units.js";
import { devices, removal, time } from "../words.js";
import { bidDetail, limitBadge, needs } from "./bid.js";
import { account, badge, coin, labelTags, marked, task } from "./marks.js";

/** @import { OwnBid, OwnLease, OwnMachine } from "../account-feed.js" */
/** @import { Departure } from "../api.js" */
/** @import { Column, Layout } from "../listing.js" */
/** @import { Roster } from "../roster.js" */

const PAGE_SIZE = 10;

const none = h("span", { class: "muted" }, "–");

/** @type {Column<{ roster: Roster }>} */
const poolColumn = {
  label: "Pool",
  kind: "text",
  cell: ({ roster: { pool } }) => h("a", { href: href({ pool: pool.name }) }, pool.name),
  order: ({ roster }) => roster.pool.name,
};

/** @type {(roster: Roster, provider: string, name: string) => string} */
const machineHref = (roster, provider, name) => href({ pool: roster.pool.name, tab: "machines", search: `${provider}/${name}` });

/** @type {Layout<OwnBid>} */
export const ownBidsLayout = {
  noun: "bid",
  pageSize: PAGE_SIZE,
  key: ({ standing }) => `${standing.pool}/${standing.name}`,
  order: ({ standing, warning }) => `${warning ? 0 : 1} ${standing.pool} ${standing.name}`,
  columns: [
    { label: "Bid", kind: "text", cell: ({ standing, warning }) => marked(standing.name, warning), order: ({ standing }) => standing.name },
    poolColumn,
    { label: "Task", kind: "text", cell: (bid) => needs(bid.roster.pool, bid.task, bid.standing) },
    {
      label: "Tasks",
      kind: "number",
      cell: ({ allocation }) => (allocation ? h("strong", {}, whole(allocation.tasks)) : none),
      order: ({ allocation }) => BigInt(allocation?.tasks ?? 0),
    },
    { label: "Limited by", kind: "text", cell: ({ allocation }) => (allocation ? limitBadge(allocation) : badge("no round yet", "neutral")) },
    {
      label: "Charge",
      kind: "number",
      cell: ({ allocation }) => (allocation ? coin(allocation.charge) : none),
      order: ({ allocation }) => BigInt(allocation?.charge.amount ?? 0),
    },
    { label: "Deposit", kind: "number", cell: ({ standing }) => coin(standing.deposit), order: ({ standing }) => BigInt(standing.deposit.amount) },
  ],
  detail: (bid) => h("div", {}, bidDetail(bid.roster, bid)),
};

/** @type {Layout<OwnLease>} */
export const ownLeasesLayout = {
  noun: "lease",
  pageSize: PAGE_SIZE,
  key: ({ roster, lease }) => `${roster.pool.name}/${lease.bid}/${lease.provider}/${lease.offer}`,
  order: ({ roster, lease }) => `${roster.pool.name} ${lease.bid} ${lease.offer}`,
  columns: [
    {
      label: "Machine",
      kind: "text",
      cell: ({ roster, lease }) => h("a", { href: machineHref(roster, lease.provider, lease.offer) }, lease.offer),
      order: ({ lease }) => lease.offer,
    },
    poolColumn,
    { label: "Bid", kind: "text", cell: ({ lease }) => lease.bid, order: ({ lease }) => lease.bid },
    { label: "Tasks", kind: "number", cell: ({ lease }) => whole(lease.tasks), order: ({ lease }) => BigInt(lease.tasks) },
    { label: "Devices", kind: "text", hint: "Which devices its tasks share", cell: ({ lease }) => devices(lease.devices) || none },
    { label: "Provider", kind: "text", cell: ({ roster, lease }) => account(roster, lease.provider) },
    // Anyone may write an endpoint and the chain does not check it, so it is never a link.
    { label: "Endpoint", kind: "text", cell: ({ offer }) => (offer?.endpoint ? h("code", {}, offer.endpoint) : none) },
  ],
};

/** @type {Layout<OwnMachine>} */
export const ownMachinesLayout = {
  noun: "machine",
  pageSize: PAGE_SIZE,
  key: ({ roster, offer }) => `${roster.pool.name}/${offer.name}`,
  order: ({ roster, offer }) => `${roster.pool.name} ${offer.name}`,
  columns: [
    {
      label: "Machine",
      kind: "text",
      cell: ({ roster, offer }) => h("a", { href: machineHref(roster, offer.provider, offer.name) }, marked(offer.name, roster.offerWarning(offer))),
      order: ({ offer }) => offer.name,
    },
    poolColumn,
    { label: "Capacity", kind: "text", cell: ({ roster: { pool }, offer }) => task(pool, vector(pool, offer.capacity)) },
    { label: "Kind", kind: "text", cell: ({ offer }) => (offer.labels.length > 0 ? labelTags(offer.labels) : none) },
    { label: "Expires", kind: "text", cell: ({ offer }) => (offer.expires_at ? time(offer.expires_at) : "never") },
  ],
};

/** @type {Layout<Departure>} */
export const departuresLayout = {
  noun: "departure",
  pageSize: PAGE_SIZE,
  key: ({ pool, offer, name, height }) => `${pool}/${offer}/${name}/${height}`,
  order: ({ height }) => -Number(height),
  columns: [
    { label: "What", kind: "text", cell: ({ offer, name }) => h("span", {}, h("span", { class: "unit" }, offer ? "offer" : "bid"), " ", name) },
    { label: "Pool", kind: "text", cell: ({ pool }) => pool, order: ({ pool }) => pool },
    { label: "Why", kind: "text", cell: removal },
    { label: "When", kind: "text", cell: (departure) => time(departure.time), order: ({ height }) => BigInt(height) },
    { label: "Deposit refunded", kind: "number", cell: ({ deposit }) => (deposit ? coin(deposit) : none) },
    { label: "Bond refunded", kind: "number", cell: ({ bond }) => coin(bond) },
  ],
};
