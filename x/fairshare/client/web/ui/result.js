// Joins a pool's allocations, bids, leases and offers into the rows of the tables.

import { hasMembers } from "./modes.js";
import { readRoster } from "./roster.js";
import { readShares } from "./shares.js";
import { fraction } from "./units.js";

/** @import { Allocation, Amount, Bid as Standing, BidLease, Devices, Offer, Pool, Round } from "./api.js" */
/** @import { Roster, Warning } from "./roster.js" */
/** @import { Shares } from "./shares.js" */
/** @import { Snapshot } from "./rest.js" */

/**
 * Every list of bigints here has one entry for each of the pool's resources, in stored units.
 * @typedef {{ bid: Bid, machine: Machine, tasks: bigint, devices: Devices | null }} Lease
 * @typedef {{ owner: string, bids: number, tasks: bigint, charge: bigint, held: bigint[], share: number }} Tenant
 */

/**
 * @typedef {object} Result
 * @property {string} round
 * @property {Roster} roster
 * @property {bigint[]} capacity
 * @property {Bid[]} bids
 * @property {Tenant[]} tenants
 * @property {Machine[]} machines
 * @property {Shares} [shares] in a pool with assigned weighting
 */

/**
 * @typedef {object} Bid
 * @property {string} key
 * @property {Allocation} allocation
 * @property {Standing} [standing] absent if it was removed since the round; its leases hold until the next
 * @property {Warning} [warning]
 * @property {bigint[]} task
 * @property {number} share
 * @property {Lease[]} leases
 */

/**
 * @typedef {object} Machine
 * @property {string} key
 * @property {string} provider
 * @property {string} name
 * @property {Offer} [offer] absent if it was removed since the round; its leases hold until the next
 * @property {bigint[]} capacity
 * @property {bigint[]} used
 * @property {Lease[]} leases
 */

/**
 * @param {Snapshot} snapshot
 * @param {Pool} pool
 * @param {Round | undefined} round the pool's last
 * @returns {Promise<Result>}
 */
export async function readResult(snapshot, pool, round) {
  const path = `pools/${pool.name}/`;
  const allocations = await snapshot.list(path, "allocations", { round: pool.round });
  const standings = new Map((await snapshot.list(path, "bids")).map((bid) => [bid.sequence, bid]));
  const roster = await readRoster(snapshot, pool);
  const offers = await snapshot.list(path, "offers");
  const clamped = allocations.some((a) => a.leases.length < a.lease_count);
  const leases = clamped
    ? await snapshot.list(path, "leases", { round: pool.round })
    : allocations.flatMap((a) => a.leases.map((lease) => ({ ...lease, owner: a.owner, bid: a.name })));

  const capacity = pool.resources.map((_, r) => BigInt(round?.resources[r]?.capacity ?? 0));
  const bids = allocations.map((allocation) => {
    const task = vector(pool, allocation.task);
    const share = dominantShare(addTasks(vector(pool), task, BigInt(allocation.tasks)), capacity);
    const standing = standings.get(allocation.sequence);
    const warning = standing && roster.bidWarning(standing, allocation);
    return { key: `${allocation.owner}/${allocation.name}`, allocation, standing, warning, task, share, leases: [] };
  });
  return {
    round: pool.round,
    roster,
    capacity,
    bids,
    tenants: tenantsOf(pool, bids, capacity),
    machines: machinesOf(pool, offers, bids, leases),
    shares: hasMembers(pool) ? await readShares(snapshot, pool, round) : undefined,
  };
}

/**
 * @param {Pool} pool
 * @param {Bid[]} bids
 * @param {bigint[]} capacity
 */
function tenantsOf(pool, bids, capacity) {
  /** @type {Map<string, Tenant>} */
  const tenants = new Map();
  for (const { allocation, task } of bids) {
    const { owner } = allocation;
    const tenant = tenants.get(owner) ?? { owner, bids: 0, tasks: 0n, charge: 0n, held: vector(pool), share: 0 };
    tenant.bids++;
    tenant.tasks += BigInt(allocation.tasks);
    tenant.charge += BigInt(allocation.charge.amount);
    tenant.held = addTasks(tenant.held, task, BigInt(allocation.tasks));
    tenant.share = dominantShare(tenant.held, capacity);
    tenants.set(owner, tenant);
  }
  return [...tenants.values()];
}

/**
 * Returns the machines with their leases, and gives the bids theirs.
 * @param {Pool} pool
 * @param {Offer[]} offers
 * @param {Bid[]} bids
 * @param {Omit<BidLease, "task" | "labels">[]} leases
 */
function machinesOf(pool, offers, bids, leases) {
  /** @type {Map<string, Machine>} */
  const machines = new Map();
  /** @type {(provider: string, name: string, offer?: Offer) => Machine} */
  const add = (provider, name, offer) => {
    const key = `${provider}/${name}`;
    const machine = { key, provider, name, offer, capacity: vector(pool, offer?.capacity), used: vector(pool), leases: [] };
    machines.set(key, machine);
    return machine;
  };
  for (const offer of offers) add(offer.provider, offer.name, offer);

  const bidsByKey = new Map(bids.map((bid) => [bid.key, bid]));
  for (const given of leases) {
    const bid = bidsByKey.get(`${given.owner}/${given.bid}`);
    if (!bid) throw new Error(`bid ${given.bid} has a lease but no allocation`);
    const machine = machines.get(`${given.provider}/${given.offer}`) ?? add(given.provider, given.offer);
    const lease = { bid, machine, tasks: BigInt(given.tasks), devices: given.devices };
    machine.used = addTasks(machine.used, bid.task, lease.tasks);
    machine.leases.push(lease);
    bid.leases.push(lease);
  }
  return [...machines.values()];
}

/** @type {(pool: Pool, amounts?: Amount[]) => bigint[]} */
export const vector = (pool, amounts = []) =>
  pool.resources.map(({ name }) => BigInt(amounts.find((a) => a.resource === name)?.amount ?? 0));

/** @type {(sum: bigint[], task: bigint[], tasks: bigint) => bigint[]} */
const addTasks = (sum, task, tasks) => sum.map((amount, r) => amount + tasks * (task[r] ?? 0n));

/** @type {(held: bigint[], capacity: bigint[]) => number} */
const dominantShare = (held, capacity) => Math.max(...held.map((amount, r) => fraction(amount, capacity[r] ?? 0n)));
