// One pool's page, from the whole to the parts: the last round, its resources, its tenants, its kinds, its bids and machines.

import { h } from "../dom.js";
import { Listing } from "../listing.js";
import { PoolFeed } from "../pool-feed.js";
import { href } from "../route.js";
import { whole } from "../units.js";
import { duration } from "../words.js";
import { allocationsLayout } from "./allocations.js";
import { anyPriced, kindsLayout } from "./kinds.js";
import { machinesLayout } from "./machines.js";
import { command, empty, section } from "./marks.js";
import { resourceCards } from "./resources.js";
import { sharesLayout } from "./shares.js";
import { summary } from "./summary.js";
import { table } from "./table.js";
import { tenantsLayout } from "./tenants.js";
import { usageChart } from "./usage.js";

/** @import { KindUse, Pool } from "../api.js" */
/** @import { Bid, Machine, Result, Tenant } from "../result.js" */
/** @import { Route } from "../route.js" */
/** @import { Branch } from "../shares.js" */

/**
 * @typedef {object} Listings
 * @property {Listing<KindUse>} kinds
 * @property {Listing<Branch>} shares
 * @property {Listing<Tenant>} tenants
 * @property {Listing<Bid>} bids
 * @property {Listing<Machine>} machines
 */

/** From this rest on, the reader may notice that the tables trail the summary, and is told why. */
const NOTICEABLE_REST_MS = 5000;

/**
 * @param {string} name
 * @param {() => void} changed
 */
export function poolPage(name, changed) {
  const feed = new PoolFeed(name, changed);
  /** @type {Listings} */
  const listings = { kinds: new Listing(), shares: new Listing(), tenants: new Listing(), bids: new Listing(), machines: new Listing() };

  /** @param {Route} route */
  function view(route) {
    const { pool, rounds, result } = feed;
    if (feed.missing) {
      return empty(`There is no pool named ${name}`, ["It may have closed. ", h("a", { href: href({}) }, "See all pools")], "h1");
    }
    const kinds = rounds.at(-1)?.kinds ?? [];
    return pool && h("div", { class: "page" },
      summary(pool, rounds.at(-1)),
      rounds.length > 0 && resourceCards(pool, rounds),
      result && holdings(pool, result, listings),
      result?.shares && usageChart(result.roster, result.shares),
      kinds.length > 0 && section("Kinds of machine", anyPriced(kinds) && "Use, and price per unit; a machine's floor may be higher",
        table(listings.kinds, kindsLayout(pool, kinds), kinds)),
      h("section", { id: "listing", tabindex: -1 },
        h("header", { class: "section" },
          h("nav", { class: "tabs", "aria-label": "Tables" }, tab(route, "allocations", "Allocations"), tab(route, "machines", "Machines")),
          freshness(feed)),
        listing(feed, pool, listings, route)));
  }
  return { feed, view };
}

/**
 * @param {Pool} pool
 * @param {Result} result
 * @param {Listings} listings
 */
function holdings(pool, result, listings) {
  const round = `Round ${whole(result.round)}`;
  if (result.shares?.tree.length) {
    return section("Shares", `${round} · the line across each bar is the part by weight`,
      table(listings.shares, sharesLayout(pool), result.shares.tree));
  }
  return result.tenants.length > 0 &&
    section("Who holds what", `${round} · dominant shares in bold`, table(listings.tenants, tenantsLayout(pool, result), result.tenants));
}

/**
 * @param {Route} route
 * @param {Route["tab"]} name
 * @param {string} label
 */
const tab = (route, name, label) =>
  h("a", { href: href({ pool: route.pool, tab: name }), "aria-current": route.tab === name ? "page" : undefined }, label);

/** @param {PoolFeed} feed */
function freshness({ result, resultError, pace: { restMs } }) {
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
    if (result.machines.length > 0) return table(listings.machines, machinesLayout(pool, result.roster), result.machines, search);
    return nothing("No machines yet", ["A provider offers one with:", command(`fairshared tx fairshare offer ${pool.name} NAME ${amounts} --from KEY`)]);
  }
  if (result.bids.length > 0) return table(listings.bids, allocationsLayout(pool, result.roster), result.bids, search);
  if (pool.bid_count > 0) return nothing("Waiting for the next round", "A new bid counts from the round after it is placed.");
  return nothing("No bids yet", ["This command shows how to place one:", command("fairshared tx fairshare bid --help")]);
}
