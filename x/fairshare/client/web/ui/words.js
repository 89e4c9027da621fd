// Puts the chain's enums, times and limits into words. The short ones are the command line's.

import { whole } from "./units.js";

/** @import { Allocation, Departure, Devices, Label, Requirement } from "./api.js" */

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
export function limit(allocation) {
  switch (allocation.limit) {
    case "LIMIT_RESOURCE":
      return allocation.limit_resource;
    case "LIMIT_KIND":
      return `${allocation.limit_resource} of its kinds`;
    case "LIMIT_MEMBER":
      return `${allocation.limit_resource} limit`;
    case "LIMIT_GROUP":
      return `${allocation.limit_resource} limit of ${allocation.limit_group}`;
    default:
      return word(allocation.limit, "LIMIT_").replaceAll("-", " ");
  }
}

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
    case "LIMIT_SELECTOR":
      return "No machine that its selector allows could hold one task.";
    case "LIMIT_KIND":
      return `The kinds of machine that its selector allows ran out of ${allocation.limit_resource}. A wider selector may get it more.`;
    case "LIMIT_DEVICES":
      return "A machine has room for another task in total, but not on single devices.";
    case "LIMIT_DEVICE_AMOUNT":
      return "Its task is neither a part of one device nor a whole number of them.";
    case "LIMIT_GANG":
      return "It is a gang, and not all of its tasks could be placed, so it got none.";
    case "LIMIT_PER_OFFER":
      return "Every machine with room holds as many of its tasks as it allows on one.";
    case "LIMIT_FLOOR":
      return "The machines with room have floors that its spend does not cover.";
    case "LIMIT_MEMBER":
      return `Another task would pass its owner's limit on ${allocation.limit_resource}.`;
    case "LIMIT_GROUP":
      return `Another task would pass the limit of group ${allocation.limit_group} on ${allocation.limit_resource}.`;
    case "LIMIT_HISTORY":
      return "Its owner or its owner's groups used more lately, so it is the others' turn.";
    case "LIMIT_DEMAND":
      return "It has all the tasks that it wants now.";
    default:
      return "";
  }
}

/** @param {Label[]} labels */
export const kind = (labels) => labels.map(({ key, value }) => `${key}=${value}`).join(",") || "unlabelled";

/**
 * Writes a selector in Kubernetes' syntax.
 * @param {Requirement[]} requirements
 */
export const selector = (requirements) =>
  requirements.map(({ key, operator, values }) => {
    const among = operator === "OPERATOR_IN";
    if (operator === "OPERATOR_EXISTS") return key;
    if (operator === "OPERATOR_DOES_NOT_EXIST") return `!${key}`;
    return values.length === 1 ? `${key}${among ? "=" : "!="}${values[0]}` : `${key} ${among ? "in" : "notin"} (${values})`;
  }).join(",");

/**
 * Says how many of a lease's tasks share which devices: 2 on #0, 1 on #3.
 * @param {Devices | null} shared
 */
export const devices = (shared) => shared?.on.map(({ device, tasks }) => `${tasks} on #${device}`).join(", ") ?? "";

/**
 * Says why a bid or an offer went.
 * @param {Pick<Departure, "reason" | "offer">} departure
 */
export function removal({ reason, offer }) {
  /** @type {Record<string, string>} */
  const reasons = {
    REMOVAL_OWNER: offer ? "its provider withdrew it" : "its owner cancelled it",
    REMOVAL_ADMIN: "the pool's admin removed it",
    REMOVAL_EXPIRED: "it expired",
    REMOVAL_LAPSED: "its deposit ran out",
    REMOVAL_OUTBID: "a higher bid took its place in the full pool",
    REMOVAL_POOL_CLOSED: "the pool closed",
  };
  return reasons[reason] ?? word(reason, "REMOVAL_");
}

/**
 * Says how long it is until a time, by the reader's clock and in its two largest parts: in 1h 30m.
 * @param {string} timestamp
 */
export function until(timestamp) {
  const seconds = Math.ceil((Date.parse(timestamp) - Date.now()) / 1000);
  return seconds > 0 ? `in ${duration(seconds).split(" ").slice(0, 2).join(" ")}` : "now";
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
