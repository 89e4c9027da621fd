// The table of kinds: how full the machines with the same labels are, and what they cost.

import { h } from "../dom.js";
import { href } from "../route.js";
import { fraction, parseDec, whole } from "../units.js";
import { kind } from "../words.js";
import { gauge, meter, outOf, priceTag } from "./marks.js";

/** @import { KindUse, Pool, Resource } from "../api.js" */
/** @import { Column, Layout } from "../listing.js" */

/** @param {KindUse[]} kinds */
export const anyPriced = (kinds) => kinds.some(({ resources }) => resources.some(({ price }) => parseDec(price) > 0n));

/**
 * @param {Pool} pool
 * @param {KindUse[]} kinds
 * @returns {Layout<KindUse>}
 */
export function kindsLayout(pool, kinds) {
  const priced = anyPriced(kinds);
  /** @param {KindUse} row */
  const name = ({ labels }) => kind(labels);
  return {
    noun: "kind",
    pageSize: 8,
    key: name,
    order: name,
    columns: [
      { label: "Kind", kind: "text", cell: (row) => h("a", { href: href({ pool: pool.name, tab: "machines", search: name(row) }) }, name(row)), order: name },
      ...pool.resources.map((resource, r) => useColumn(pool, resource, r, priced)),
      { label: "Machines", kind: "number", cell: ({ offers }) => whole(offers), order: ({ offers }) => offers },
    ],
  };
}

/** @type {(pool: Pool, resource: Resource, r: number, priced: boolean) => Column<KindUse>} */
const useColumn = (pool, resource, r, priced) => ({
  label: resource.name,
  kind: "gauge",
  cell({ resources }) {
    const use = resources[r];
    if (!use || use.capacity === "0") return h("span", { class: "muted" }, "none");
    const [used, capacity] = [BigInt(use.used), BigInt(use.capacity)];
    return gauge(outOf(resource, used, capacity), priced && priceTag(pool, resource, use.price), meter(r, used, capacity));
  },
  order: ({ resources }) => fraction(BigInt(resources[r]?.used ?? 0), BigInt(resources[r]?.capacity ?? 0)),
});
