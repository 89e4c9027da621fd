// Reads the REST API of the node that serves the page.

/** @import { PageResponse, Pool, QueryRoundsResponse } from "./api.js" */
/** @import { Lists } from "./lists.js" */

const HEIGHT_HEADER = "x-cosmos-block-height";
const PAGE_SIZE = 1000;
const TIMEOUT_MS = 30_000;
const GRPC_INVALID_ARGUMENT = 3;
const GRPC_NOT_FOUND = 5;

/** The node did not answer. */
export class Unreachable extends Error {}

/** The node holds nothing of that name, or nothing can have such a name. */
export class NotFound extends Error {}

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));

/** A view of the chain at one height: that of its first reply. Whatever it reads afterwards agrees with that reply. */
export class Snapshot {
  height = "";
  #signal;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#signal = signal;
  }

  /**
   * @template Reply
   * @param {string} path relative to /fairshare/v1/
   * @param {Record<string, string>} query
   * @returns {Promise<Reply>}
   */
  async get(path, query = {}) {
    const { response, text } = await this.#fetch(`../v1/${path}?${new URLSearchParams(query)}`);
    if (!response.ok) throw refusal(response.status, text);
    this.height ||= response.headers.get(HEIGHT_HEADER) ?? "";
    return JSON.parse(text);
  }

  /**
   * Reads every page of a list, one at a time.
   * @template {keyof Lists} Name
   * @param {string} parent the path up to the list's name
   * @param {Name} name
   * @param {{ round?: string, filter?: Record<string, string> }} options every page must belong to the round, should a
   *   proxy drop the height
   * @returns {Promise<Lists[Name][]>}
   */
  async list(parent, name, { round, filter } = {}) {
    const items = [];
    let key = "";
    do {
      /** @type {Record<Name, Lists[Name][]> & { round?: string, pagination: PageResponse }} */
      const page = await this.get(parent + name, { ...filter, "pagination.limit": `${PAGE_SIZE}`, "pagination.key": key });
      if (round && page.round !== round) throw new Error(`round ${page.round} cleared while reading round ${round}`);
      items.push(...page[name]);
      key = page.pagination.next_key ?? "";
    } while (key);
    return items;
  }

  /**
   * Reads a pool's latest rounds, oldest first.
   * @param {Pool} pool
   * @param {number} count
   */
  async recentRounds(pool, count) {
    /** @type {QueryRoundsResponse} */
    const { rounds } = await this.get(`pools/${pool.name}/rounds`, { "pagination.limit": `${count}`, "pagination.reverse": "true" });
    return rounds.reverse();
  }

  /** @param {string} url */
  async #fetch(url) {
    try {
      const response = await fetch(url, {
        cache: "no-store",
        headers: this.height ? { [HEIGHT_HEADER]: this.height } : {},
        signal: AbortSignal.any([this.#signal, AbortSignal.timeout(TIMEOUT_MS)]),
      });
      return { response, text: await response.text() };
    } catch (cause) {
      throw new Unreachable("the node does not answer", { cause });
    }
  }
}

/**
 * @param {number} status
 * @param {string} text
 */
function refusal(status, text) {
  try {
    /** @type {{ code: number, message: string }} */
    const { code, message } = JSON.parse(text);
    return code === GRPC_NOT_FOUND || code === GRPC_INVALID_ARGUMENT ? new NotFound(message) : new Error(message);
  } catch {
    return new Unreachable(`a proxy answered with HTTP ${status}`); // The node's own errors are JSON.
  }
}
