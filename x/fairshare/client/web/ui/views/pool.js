// One pool's page, from the whole to the parts: the last round, its resources, its tenants, its bids and machines.

import { h } from "../dom.js";
import { Listing } from "../listing.js";
import { PoolFeed } from "../pool-feed.js";
import { href } from "../route.js";
import { whole } from "../units.js";
import { duration } from "../words.js";
import { allocationsLayout } from "./allocations.js";
import { machinesLayout } from "./machines.js";
import { command, empty } from "./marks.js";
import { resourceCards } from "./resources.js";
import { summary } from "./summary.js";
import { table } from "./table.js";
import { tenantsLayout } from "./tenants.js";

/** @import { Pool } from "../api.js" */
/** @import { Bid, Machine, Tenant } from "../result.js" */
/** @import { Route } from "../route.js" */
/** @typedef {{ tenants: Listing<Tenant>, bids: Listing<Bid>, machines: Listing<Machine> }} Listings */

/** From this rest on, the reader may notice that the tables trail the summary, and is told why. */
const NOTICEABLE_REST_MS = 5000;

/**
 * @param {string} name
 * @param {() => void} changed
 */
export function poolPage(name, changed) {
  const feed = new PoolFeed(name, changed);
  /** @type {Listings} */
  const listings = { tenants: new Listing(), bids: new Listing(), machines: new Listing() };

  /** @param {Route} route */
  function view(route) {
    const { pool, rounds, result } = feed;
    if (feed.missing) {
      return empty(`There is no pool named ${name}`, ["It may have closed. ", h("a", { href: href({}) }, "See all pools")], "h1");
    }
    return pool && h("div", { class: "page" },
      summary(pool, rounds.at(-1)),
      rounds.length > 0 && resourceCards(pool, rounds),
      result && result.tenants.length > 0 && h("section", {},
        h("header", { class: "section" },
          h("h2", {}, "Who holds what"),
          h("p", { class: "muted" }, `Round ${whole(result.round)} · dominant shares in bold`)),
        table(listings.tenants, tenantsLayout(pool, result.capacity), result.tenants)),
      h("section", { id: "listing", tabindex: -1 },
        h("header", { class: "section" },
          h("nav", { class: "tabs", "aria-label": "Tables" }, tab(route, "allocations", "Allocations"), tab(route, "machines", "Machines")),
          freshness(feed)),
        listing(feed, pool, listings, route)));
  }
  return { feed, view };
}

/**
 * @param {Route} route
 * @param {Route["tab"]} name
 * @param {string} label
 */
const tab = (route, name, label) =>
  h("a", { href: href({ pool: route.pool, tab: name }), "aria-current": route.tab === name ? "page" : undefined }, label);

/** @param {PoolFeed} feed */
function freshness({ result, resultError, restMs }) {
  if (!result || result.round === "0") return undefined;
  const pace = restMs >= NOTICEABLE_REST_MS && ` · read about every ${duration(Math.round(restMs / 1000))} to spare the node`;
  return h("p", { class: "muted" }, `Round ${whole(result.round)}`, resultError ? ` · could not update: ${resultError}` : pace);
}

/**
 * @param {PoolFeed} feed
 * @param {Pool} pool
 * @param {Listings} listings
 * @param {Route} route
 */
function listing({ result, resultError }, pool, listings, { tab, search }) {
  /** @type {typeof empty} */
  const nothing = (title, advice) => h("div", { class: "card" }, empty(title, advice, "h2"));
  if (!result) {
    return resultError ? nothing("Could not read the round", `Trying again after: ${resultError}`) : nothing("Loading…", "");
  }
  const amounts = pool.resources.map(({ name }) => `${name}=AMOUNT`).join(",");
  if (tab === "machines") {
    if (result.machines.length > 0) return table(listings.machines, machinesLayout(pool), result.machines, search);
    return nothing("No machines yet", ["A provider offers one with:", command(`fairshared tx fairshare offer ${pool.name} NAME ${amounts} --from KEY`)]);
  }
  if (result.bids.length > 0) return table(listings.bids, allocationsLayout(pool), result.bids, search);
  if (pool.bid_count > 0) return nothing("Waiting for the next round", "A new bid counts from the round after it is placed.");
  return nothing("No bids yet", ["This command shows how to place one:", command("fairshared tx fairshare bid --help")]);
}
