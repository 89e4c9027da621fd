// Keeps the list of pools up to date.

/** @import { Pool, Round } from "./api.js" */
/** @import { Snapshot } from "./rest.js" */

export class PoolsFeed {
  /** @type {Pool[] | undefined} */
  pools;
  /**
   * The last round of each pool on the screen. Each costs a request, so the others are not read.
   * @type {Map<string, Round>}
   */
  lastRounds = new Map();
  #onScreen;

  /** @param {(pools: Pool[]) => Pool[]} onScreen */
  constructor(onScreen) {
    this.#onScreen = onScreen;
  }

  /** @param {Snapshot} snapshot */
  async poll(snapshot) {
    const pools = await snapshot.list("", "pools");
    for (const pool of this.#onScreen(pools)) {
      if (pool.round === "0") {
        this.lastRounds.delete(pool.name);
      } else if (this.lastRounds.get(pool.name)?.number !== pool.round) {
        /** @type {{ round: Round }} */
        const { round } = await snapshot.get(`pools/${pool.name}/rounds/${pool.round}`);
        this.lastRounds.set(pool.name, round);
      }
    }
    this.pools = pools;
  }
}
