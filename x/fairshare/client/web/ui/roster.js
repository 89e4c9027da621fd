// A pool with its members: what they are called, and whose bids and offers will sit out.

import { hasMembers } from "./modes.js";
import { count, word } from "./words.js";

/** @import { Allocation, Bid, Member, Offer, Pool } from "./api.js" */
/** @import { Snapshot } from "./rest.js" */
/** @typedef {{ mark: string, sentence: string }} Warning */

/** The chain warns of a deposit from this many rounds to go. */
const LOW_DEPOSIT_ROUNDS = 5n;

/**
 * @param {Snapshot} snapshot
 * @param {Pool} pool
 */
export const readRoster = async (snapshot, pool) =>
  new Roster(pool, pool.member_count > 0 ? await snapshot.list(`pools/${pool.name}/`, "members") : []);

/**
 * Returns how many more rounds a bid can take part in, if that is few. It takes part while its deposit covers its spend.
 * @type {(deposit: bigint, spend: bigint, charge: bigint) => bigint | undefined}
 */
export function fewRoundsLeft(deposit, spend, charge) {
  if (deposit < spend) return 0n;
  const rounds = charge > 0n ? (deposit - spend) / charge + 1n : undefined;
  return rounds !== undefined && rounds <= LOW_DEPOSIT_ROUNDS ? rounds : undefined;
}

/** @type {(why: string) => Warning} */
const sitsOut = (why) => ({ mark: "sits out", sentence: `It will sit out the next round: ${why}.` });

export class Roster {
  pool;
  #members;

  /**
   * @param {Pool} pool
   * @param {Member[]} members
   */
  constructor(pool, members) {
    this.pool = pool;
    this.#members = new Map(members.map((member) => [member.address, member]));
  }

  /** @param {string} address */
  name(address) {
    return this.#members.get(address)?.profile?.name ?? "";
  }

  /** @param {Offer} offer */
  offerWarning({ provider, expires_at }) {
    return this.#sitsOut(expires_at, this.pool.settings.open || provider === this.pool.admin || this.#members.get(provider)?.provider);
  }

  /**
   * @param {Bid} bid
   * @param {Allocation | undefined} last without one at the same spend, the bid is taken to pay all of that
   * @returns {Warning | undefined}
   */
  bidWarning({ owner, terms: { spend, expires_at }, deposit }, last) {
    const charge = last?.spend.amount === spend.amount ? last.charge : spend;
    const rounds = fewRoundsLeft(BigInt(deposit.amount), BigInt(spend.amount), BigInt(charge.amount));
    if (rounds === 0n) return sitsOut("its deposit is below its spend");

    const { admin, settings } = this.pool;
    const anyone = !settings.restrict_tenants && !hasMembers(this.pool);
    const out = this.#sitsOut(expires_at, anyone || owner === admin || this.#members.get(owner)?.tenant);
    if (out || rounds === undefined) return out;
    return { mark: "low deposit", sentence: `Its deposit covers ${count(rounds, "more round")}, and the bid is then removed. "fund-bid" adds to it.` };
  }

  /**
   * @param {string | null} expiry
   * @param {boolean | undefined} admitted
   */
  #sitsOut(expiry, admitted) {
    const { status, next_round_at } = this.pool;
    if (status !== "POOL_STATUS_ACTIVE") return sitsOut(`the pool is ${word(status, "POOL_STATUS_")}`);
    if (expiry && next_round_at && Date.parse(expiry) <= Date.parse(next_round_at)) return sitsOut("it expires before then");
    return admitted ? undefined : sitsOut("its account is not admitted");
  }
}
