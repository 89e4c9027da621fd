// Puts the chain's enums, times and limits into words. The short ones are the command line's.

import { whole } from "./units.js";

/** @import { Allocation } from "./api.js" */

/**
 * Turns an enum's name into the word that flags take: WEIGHTING_AUCTION_PER_RESOURCE is auction-per-resource.
 * @param {string} name
 * @param {string} prefix
 */
export const word = (name, prefix) => name.slice(prefix.length).toLowerCase().replaceAll("_", "-");

/** @type {(n: bigint | number | string, noun: string) => string} */
export const count = (n, noun) => `${whole(n)} ${noun}${BigInt(n) === 1n ? "" : "s"}`;

/**
 * Says in a word or two why a bid got no more tasks.
 * @param {Allocation} allocation
 */
export const limit = (allocation) =>
  allocation.limit === "LIMIT_RESOURCE" ? allocation.limit_resource : word(allocation.limit, "LIMIT_").replaceAll("-", " ");

/**
 * Says the same in a sentence, with the way out.
 * @param {Allocation} allocation
 */
export function limitSentence(allocation) {
  switch (allocation.limit) {
    case "LIMIT_CAP":
      return "It has all the tasks that it asked for.";
    case "LIMIT_RESOURCE":
      return `The pool ran out of ${allocation.limit_resource}. More weight would get it a larger share.`;
    case "LIMIT_RESERVE_PRICE":
      return "Its spend buys no more tasks at the pool's reserve prices.";
    case "LIMIT_FRAGMENTATION":
      return `The pool has room for ${count(allocation.target, "task")} of it in all, but not on single machines. Smaller tasks fit more easily.`;
    case "LIMIT_NO_OFFER_FITS":
      return "No machine is large enough for one task.";
    case "LIMIT_INCOMPLETE":
      return "The round reached its bound on work before it could give this bid more.";
    case "LIMIT_DEPOSIT":
      return "Its deposit does not cover one round's spend, so the bid lapses and the rest is refunded.";
    case "LIMIT_EXPIRED":
      return "It has expired and is waiting for its refund.";
    case "LIMIT_NOT_ADMITTED":
      return "Its owner is no longer admitted to the pool.";
    case "LIMIT_POOL_STOPPED":
      return "The pool is paused or closing.";
    default:
      return "";
  }
}

/**
 * Writes a length of time without its empty parts: 1h 30m.
 * @param {number} seconds
 */
export function duration(seconds) {
  const parts = {
    d: Math.floor(seconds / 86400),
    h: Math.floor(seconds / 3600) % 24,
    m: Math.floor(seconds / 60) % 60,
    s: Number((seconds % 60).toFixed(3)),
  };
  return Object.entries(parts).flatMap(([unit, n]) => (n > 0 ? [n + unit] : [])).join(" ") || "0s";
}

/**
 * Writes a time in the reader's own zone and language, with its date unless that is today.
 * @param {string} timestamp
 */
export function time(timestamp) {
  const date = new Date(timestamp);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString(undefined, { dateStyle: today ? undefined : "medium", timeStyle: "medium" });
}

/**
 * Shortens an address or a denom to its two ends.
 * @param {string} text
 */
export const abridge = (text) => (text.length > 20 ? `${text.slice(0, 9)}…${text.slice(-5)}` : text);
