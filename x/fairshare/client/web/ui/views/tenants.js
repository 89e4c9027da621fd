// The table of who holds what: each tenant's part of each resource.

import { h } from "../dom.js";
import { href } from "../route.js";
import { amount, fraction, percent, whole } from "../units.js";
import { account, coin, gauge, meter } from "./marks.js";

/** @import { Pool, Resource } from "../api.js" */
/** @import { Column, Layout } from "../listing.js" */
/** @import { Result, Tenant } from "../result.js" */

/**
 * @param {Pool} pool
 * @param {Result} result
 * @returns {Layout<Tenant>}
 */
export const tenantsLayout = (pool, { capacity, roster }) => ({
  noun: "tenant",
  pageSize: 5,
  key: (tenant) => tenant.owner,
  order: (tenant) => -tenant.share,
  columns: [
    { label: "Tenant", kind: "text", cell: ({ owner }) => account(roster, owner) },
    ...pool.resources.map((resource, r) => shareColumn(resource, r, capacity[r] ?? 0n)),
    {
      label: "Bids",
      kind: "number",
      cell: ({ owner, bids }) => h("a", { href: href({ pool: pool.name, search: owner }), title: "List its bids" }, whole(bids)),
      order: ({ bids }) => bids,
    },
    { label: "Tasks", kind: "number", cell: ({ tasks }) => whole(tasks), order: ({ tasks }) => tasks },
    {
      label: "Charge",
      kind: "number",
      cell: ({ charge }) => coin({ amount: charge, denom: pool.denom }),
      order: ({ charge }) => charge,
    },
  ],
});

/** @type {(resource: Resource, r: number, capacity: bigint) => Column<Tenant>} */
const shareColumn = (resource, r, capacity) => ({
  label: resource.name,
  kind: "gauge",
  cell(tenant) {
    const held = tenant.held[r] ?? 0n;
    const dominant = held > 0n && fraction(held, capacity) === tenant.share;
    return gauge(h(dominant ? "strong" : "span", {}, percent(held, capacity)), amount(resource, held), meter(r, held, capacity));
  },
  order: ({ held }) => held[r] ?? 0n,
});
