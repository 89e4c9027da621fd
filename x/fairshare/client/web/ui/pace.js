// Spaces out the readings that cost the node much.

/** After a reading the page rests this many times as long, so it keeps the node busy a tenth of the time. */
const REST_RATIO = 9;
const MAX_REST_MS = 60_000;
/** An edited offer or a funded bid changes no version, so an unchanged one is read again after this many rests. */
const RESTS_PER_REREAD = 10;
const MIN_REREAD_MS = 10_000;

export class Pace {
  /** The least time between two readings. */
  restMs = 0;
  #reading = false;
  #readAt = 0;
  /** @type {string | undefined} */
  #version;

  /**
   * Reads, unless a reading is under way or the last was too recent.
   * @param {string} version changes when there is known to be something new
   * @param {() => Promise<void>} read
   */
  async run(version, read) {
    const rest = version === this.#version ? Math.max(MIN_REREAD_MS, RESTS_PER_REREAD * this.restMs) : this.restMs;
    const started = performance.now();
    if (this.#reading || started < this.#readAt + rest) return;

    this.#reading = true;
    this.forget();
    try {
      await read();
      this.#version = version;
    } finally {
      this.#reading = false;
      this.#readAt = performance.now();
      this.restMs = Math.min(MAX_REST_MS, REST_RATIO * (this.#readAt - started));
    }
  }

  /** Makes any version count as new. */
  forget() {
    this.#version = undefined;
  }
}
