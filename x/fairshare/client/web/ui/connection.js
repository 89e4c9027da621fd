// Polls the node, and knows how that is going.

import { reason, Snapshot, Unreachable } from "./rest.js";

const MIN_REST_MS = 1000;
const MAX_REST_MS = 5000;
/** A node that answers slowly is asked less often: the page rests this many times as long as a poll took. */
const REST_RATIO = 4;
const STALLED_AFTER_MS = 30_000;

export class Connection {
  /** @type {"connecting" | "live" | "stalled" | "down" | "failing"} */
  status = "connecting";
  /** What the node said, while failing. */
  error = "";
  height = "";
  paused = false;
  #advancedAt = 0;
  #wake = () => {};
  #changed;

  /** @param {() => void} changed called after each poll */
  constructor(changed) {
    this.#changed = changed;
    document.addEventListener("visibilitychange", () => this.#wake());
  }

  togglePause() {
    this.paused = !this.paused;
    this.#wake();
  }

  /**
   * Polls once, and then again whenever the page is in sight and not paused, until the signal aborts.
   * @param {(snapshot: Snapshot) => Promise<void>} poll
   * @param {AbortSignal} signal
   */
  async follow(poll, signal) {
    while (!signal.aborted) {
      const snapshot = new Snapshot(signal);
      const started = performance.now();
      try {
        await poll(snapshot);
        this.#succeed(snapshot.height);
      } catch (error) {
        if (signal.aborted) return;
        this.status = error instanceof Unreachable ? "down" : "failing";
        this.error = reason(error);
      }
      this.#changed();
      let rest = Math.min(MAX_REST_MS, Math.max(MIN_REST_MS, REST_RATIO * (performance.now() - started)));
      while (!signal.aborted && (rest > 0 || this.paused || document.hidden)) {
        await this.#sleep(rest || MAX_REST_MS);
        rest = 0;
      }
    }
  }

  /** @param {string} height empty if the poll found nothing, and so learnt no height */
  #succeed(height) {
    if (!height || height !== this.height) this.#advancedAt = performance.now();
    this.height = height;
    this.status = performance.now() - this.#advancedAt > STALLED_AFTER_MS ? "stalled" : "live";
  }

  /**
   * @param {number} ms
   * @returns {Promise<void>}
   */
  #sleep(ms) {
    return new Promise((resolve) => {
      this.#wake = resolve;
      setTimeout(resolve, ms);
    });
  }
}
