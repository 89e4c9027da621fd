// Keeps one account up to date: its bids and leases in all pools, its machines, its earnings and what it lost lately.

import { Pace } from "./pace.js";
import { NotFound } from "./rest.js";
import { vector } from "./result.js";
import { readRoster } from "./roster.js";

/** @import { Allocation, Bid, BidLease, Departure, Offer, Pool, QueryEarningsResponse as Earnings } from "./api.js" */
/** @import { Snapshot } from "./rest.js" */
/** @import { Roster, Warning } from "./roster.js" */

/**
 * @typedef {{ roster: Roster, standing: Bid, allocation?: Allocation, warning?: Warning, task: bigint[] }} OwnBid
 * @typedef {{ roster: Roster, lease: BidLease, offer?: Offer }} OwnLease
 * @typedef {{ roster: Roster, offer: Offer }} OwnMachine
 */

/**
 * @typedef {object} Account
 * @property {Roster[]} rosters of the pools in which it has something
 * @property {OwnBid[]} bids
 * @property {OwnLease[]} leases
 * @property {OwnMachine[]} machines
 * @property {boolean} searchedAll whether every pool was searched for its machines
 * @property {Earnings} owed
 * @property {Departure[]} departures
 */

/** The chain has no index of a provider's offers across pools, and each pool costs a request. */
export const SEARCHED_POOLS = 20;

export class AccountFeed {
  invalid = false;
  /** @type {Map<string, Pool>} */
  pools = new Map();
  /** @type {Account | undefined} */
  account;
  #pace = new Pace();
  #address;

  /** @param {string} address */
  constructor(address) {
    this.#address = address;
  }

  /** @param {Snapshot} snapshot */
  async poll(snapshot) {
    const pools = await snapshot.list("", "pools");
    this.pools = new Map(pools.map((pool) => [pool.name, pool]));
    const version = pools.map((pool) => `${pool.round} ${pool.sequence} ${pool.offer_count} ${pool.bid_count}`).join();
    await this.#pace.run(version, async () => {
      try {
        this.account = await readAccount(snapshot, pools, this.#address);
      } catch (error) {
        if (!(error instanceof NotFound) || this.account) throw error;
        this.invalid = true;
      }
    });
  }
}

/**
 * @param {Snapshot} snapshot
 * @param {Pool[]} pools
 * @param {string} address in either case; the chain answers in lower case
 * @returns {Promise<Account>}
 */
async function readAccount(snapshot, pools, address) {
  const path = encodeURIComponent(address);
  const bids = await snapshot.list(`owners/${path}/`, "bids");
  const allocations = await snapshot.list(`owners/${path}/`, "allocations");
  const departures = await snapshot.list(`accounts/${path}/`, "departures");
  /** @type {Earnings} */
  const owed = await snapshot.get(`earnings/${path}`, { "pagination.limit": "1000" });

  const offering = pools.filter((pool) => pool.offer_count > 0).sort((a, b) => b.offer_count - a.offer_count);
  const searched = new Set(offering.slice(0, SEARCHED_POOLS));
  // A bid that was cancelled keeps its leases until the next round.
  const bidding = new Set([...bids, ...departures.filter(({ offer }) => !offer)].map(({ pool }) => pool));
  /** @type {Account} */
  const account = { rosters: [], bids: [], leases: [], machines: [], searchedAll: searched.size === offering.length, owed, departures };

  for (const pool of pools.filter((pool) => searched.has(pool) || bidding.has(pool.name))) {
    const within = `pools/${pool.name}/`;
    const machines = await snapshot.list(within, "offers", { filter: { provider: address } });
    const leases = bidding.has(pool.name) ? await snapshot.list(within, "leases", { filter: { owner: address } }) : [];
    const own = bids.filter((bid) => bid.pool === pool.name);
    if (machines.length + leases.length + own.length === 0) continue;

    const roster = await readRoster(snapshot, pool);
    const offers = new Map((leases.length > 0 ? await snapshot.list(within, "offers") : []).map((o) => [`${o.provider}/${o.name}`, o]));
    const last = new Map(allocations.filter((a) => a.pool === pool.name).map((a) => [a.sequence, a]));
    account.rosters.push(roster);
    for (const offer of machines) account.machines.push({ roster, offer });
    for (const lease of leases) account.leases.push({ roster, lease, offer: offers.get(`${lease.provider}/${lease.offer}`) });
    for (const standing of own) {
      const allocation = last.get(standing.sequence);
      account.bids.push({ roster, standing, allocation, warning: roster.bidWarning(standing, allocation), task: vector(pool, standing.terms.task) });
    }
  }
  return account;
}
