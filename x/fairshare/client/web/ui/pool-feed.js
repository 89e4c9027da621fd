// Keeps one pool up to date: its summary at every poll, and its far larger result as often as the node can afford.

import { Pace } from "./pace.js";
import { NotFound, reason } from "./rest.js";
import { readResult } from "./result.js";

/** @import { Pool, Round } from "./api.js" */
/** @import { Snapshot } from "./rest.js" */
/** @import { Result } from "./result.js" */

const RECENT_ROUNDS = 60;

export class PoolFeed {
  missing = false;
  /** @type {Pool | undefined} */
  pool;
  /**
   * The recent rounds, oldest first.
   * @type {Round[]}
   */
  rounds = [];
  /** @type {Result | undefined} */
  result;
  /** Why the last attempt at the result failed. */
  resultError = "";
  pace = new Pace();
  #path;
  #changed;

  /**
   * @param {string} name
   * @param {() => void} changed called when a result arrives, between polls
   */
  constructor(name, changed) {
    this.#path = `pools/${encodeURIComponent(name)}`;
    this.#changed = changed;
  }

  /** @param {Snapshot} snapshot */
  async poll(snapshot) {
    const pool = await this.#readPool(snapshot);
    this.rounds = pool ? await this.#readRounds(snapshot, pool) : [];
    this.pool = pool;
    this.missing = !pool;
    if (pool) {
      void this.#refreshResult(snapshot, pool);
    } else {
      this.result = undefined;
      this.pace.forget();
    }
  }

  /** @param {Snapshot} snapshot */
  async #readPool(snapshot) {
    try {
      /** @type {{ pool: Pool }} */
      const { pool } = await snapshot.get(this.#path);
      return pool;
    } catch (error) {
      if (error instanceof NotFound) return undefined;
      throw error;
    }
  }

  /**
   * Reads the new rounds and one that is known. If that one differs, the pool is another of the same name.
   * @param {Snapshot} snapshot
   * @param {Pool} pool
   */
  async #readRounds(snapshot, pool) {
    const known = this.rounds.at(-1);
    const added = Number(BigInt(pool.round) - BigInt(known?.number ?? 0));
    if (added === 0) return this.rounds;
    const rounds = await snapshot.recentRounds(pool, added < 0 ? RECENT_ROUNDS : Math.min(RECENT_ROUNDS, added + 1));
    const continues = known && rounds[0]?.number === known.number && rounds[0].height === known.height;
    return continues ? [...this.rounds, ...rounds.slice(1)].slice(-RECENT_ROUNDS) : rounds;
  }

  /**
   * @param {Snapshot} snapshot
   * @param {Pool} pool
   */
  async #refreshResult(snapshot, pool) {
    try {
      await this.pace.run(`${pool.round} ${pool.sequence} ${pool.offer_count} ${pool.bid_count} ${pool.member_count}`, async () => {
        this.result = await readResult(snapshot, pool, this.rounds.at(-1));
        this.resultError = "";
        this.#changed();
      });
    } catch (error) {
      this.resultError = reason(error);
      this.#changed();
    }
  }
}
