// One account's page: what it can collect, when its pools next clear, and its bids, leases, machines and departures.

import { AccountFeed, SEARCHED_POOLS } from "../account-feed.js";
import { h } from "../dom.js";
import { Listing } from "../listing.js";
import { href } from "../route.js";
import { abridge, count } from "../words.js";
import { departuresLayout, ownBidsLayout, ownLeasesLayout, ownMachinesLayout } from "./account-tables.js";
import { coin, empty, facts, section, statusBadge } from "./marks.js";
import { countdown } from "./summary.js";
import { table } from "./table.js";

/** @import { Account, OwnBid, OwnLease, OwnMachine } from "../account-feed.js" */
/** @import { Coin, Departure, Pool } from "../api.js" */

/** @param {string} address */
export function accountPage(address) {
  const feed = new AccountFeed(address);
  /** @type {{ bids: Listing<OwnBid>, leases: Listing<OwnLease>, machines: Listing<OwnMachine>, departures: Listing<Departure> }} */
  const listings = { bids: new Listing(), leases: new Listing(), machines: new Listing(), departures: new Listing() };

  function view() {
    if (feed.invalid) return empty("That is not an address on this chain", h("a", { href: href({}) }, "See all pools"), "h1");
    if (!feed.account) return undefined;
    const { bids, leases, machines, departures, searchedAll } = feed.account;
    const searched = !searchedAll && `Only the ${SEARCHED_POOLS} pools with the most machines, and those it bids in, were searched`;
    return h("div", { class: "page" },
      head(address.toLowerCase(), feed.account, feed.pools),
      bids.length > 0 && section("Bids", "With what each got in the last round", table(listings.bids, ownBidsLayout, bids)),
      leases.length > 0 && section("Leases", "Where its tasks may run until the next round", table(listings.leases, ownLeasesLayout, leases)),
      machines.length > 0 && section("Machines", searched, table(listings.machines, ownMachinesLayout, machines)),
      departures.length > 0 && section("Departures", "Bids and offers that went in the last week", table(listings.departures, departuresLayout, departures)),
      bids.length + leases.length + machines.length + departures.length === 0 &&
        h("div", { class: "card" }, empty("No bids or machines", searched || "They appear here as soon as they are placed.", "h2")));
  }
  return { feed, view };
}

/** @param {Coin[]} list */
const coins = (list) => (list.length > 0 ? h("span", {}, list.flatMap((one, i) => [i > 0 && ", ", coin(one)])) : undefined);

/**
 * @param {string} address
 * @param {Account} account
 * @param {Map<string, Pool>} pools as they are now, which is later than the account was read
 */
function head(address, { rosters, bids, owed }, pools) {
  const name = rosters.map((roster) => roster.name(address)).find(Boolean);
  const warned = bids.filter(({ warning }) => warning).length;
  const nextRounds = rosters.flatMap(({ pool: { name } }) => {
    const pool = pools.get(name);
    return pool ? [[`Next round of ${name}`, pool.status === "POOL_STATUS_ACTIVE" ? countdown(pool.next_round_at) : statusBadge(pool)]] : [];
  });
  return h("div", { class: "summary" },
    h("header", { class: "title" }, h("h1", {}, h("bdi", {}, name ?? abridge(address))), h("div", { class: "address muted" }, address)),
    facts("figures", {
      "Earnings to collect": coins(owed.earnings) ?? "0",
      "Refunds owed": coins(owed.refunds),
      ...Object.fromEntries(nextRounds),
    }),
    warned > 0 && h("p", { class: "notice" }, `${count(warned, "bid")} will sit out the next round or will soon run out of deposit.`));
}
