// The first page: every pool, and how full it is.

import { h } from "../dom.js";
import { Listing } from "../listing.js";
import { PoolsFeed } from "../pools-feed.js";
import { currentRoute, href } from "../route.js";
import { percent, whole } from "../units.js";
import { command, empty, gauge, meter, statusBadge } from "./marks.js";
import { table } from "./table.js";

/** @import { Pool, Round } from "../api.js" */
/** @import { Layout } from "../listing.js" */
/** @import { Route } from "../route.js" */

const ADDRESS = /^[a-z]+1[a-z0-9]{38,}$/i;

export function poolsPage() {
  /** @type {Listing<Pool>} */
  const listing = new Listing();
  const feed = new PoolsFeed((pools) => listing.select(layout, pools, currentRoute().search).visible);
  /** @type {Layout<Pool>} */
  const layout = {
    noun: "pool",
    pageSize: 10,
    key: (pool) => pool.name,
    order: (pool) => -pool.bid_count,
    search: { hint: "Search by pool, resource or address", text: (pool) => [pool, ...pool.resources].map(({ name }) => name).join(" ") },
    columns: [
      { label: "Pool", kind: "text", cell: ({ name }) => h("a", { href: href({ pool: name }) }, name), order: ({ name }) => name },
      { label: "Status", kind: "text", cell: statusBadge, order: (pool) => pool.status },
      { label: "Use", kind: "gauge", cell: (pool) => uses(pool, feed.lastRounds.get(pool.name)) },
      { label: "Machines", kind: "number", cell: (pool) => whole(pool.offer_count), order: (pool) => pool.offer_count },
      { label: "Bids", kind: "number", cell: (pool) => whole(pool.bid_count), order: (pool) => pool.bid_count },
      { label: "Round", kind: "number", cell: (pool) => whole(pool.round), order: (pool) => BigInt(pool.round) },
    ],
  };

  /** @param {Route} route */
  const view = ({ search }) =>
    feed.pools && h("div", { class: "page" },
      h("header", { class: "title" },
        h("h1", {}, "Pools"),
        h("p", { class: "muted" }, "Each round, a pool shares its machines among its bids by Dominant Resource Fairness.")),
      ADDRESS.test(search.trim()) && h("p", {}, h("a", { href: href({ account: search.trim() }) }, "Open the page of this account")),
      feed.pools.length > 0
        ? table(listing, layout, feed.pools, search)
        : h("div", { class: "card" }, empty("No pools yet", [
            "Create one and it will appear here.",
            command("fairshared tx fairshare create-pool lab --resources cpu:3,memory,gpu:3 --denom uweight --round 1m --from KEY"),
          ], "h2")));
  return { feed, view };
}

/**
 * @param {Pool} pool
 * @param {Round | undefined} round
 */
function uses(pool, round) {
  return h("div", { class: "uses" }, pool.resources.map(({ name }, r) => {
    const use = round?.resources[r];
    const [used, capacity] = [BigInt(use?.used ?? 0), BigInt(use?.capacity ?? 0)];
    return gauge(name, capacity > 0n ? percent(used, capacity) : "", meter(r, used, capacity));
  }));
}
