// Keeps the list of pools up to date.

/** @import { Pool, Round } from "./api.js" */
/** @import { Snapshot } from "./rest.js" */

export class PoolsFeed {
  /** @type {Pool[] | undefined} */
  pools;
  /**
   * The last round of each pool on the screen. Each costs a request, so the others are not read.
   * @type {Map<string, Round | undefined>}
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
      if ((this.lastRounds.get(pool.name)?.number ?? "0") !== pool.round) {
        const [round] = await snapshot.recentRounds(pool, 1);
        this.lastRounds.set(pool.name, round);
      }
    }
    this.pools = pools;
  }
}
