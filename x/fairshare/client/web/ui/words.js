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
export function limit({ limit, limit_resource, limit_group }) {
  /** @type {Record<string, string>} */
  const words = {
    LIMIT_RESOURCE: limit_resource,
    LIMIT_KIND: `${limit_resource} of its kinds`,
    LIMIT_MEMBER: `${limit_resource} limit`,
    LIMIT_GROUP: `${limit_resource} limit of ${limit_group}`,
  };
  return words[limit] ?? word(limit, "LIMIT_").replaceAll("-", " ");
}

/**
 * Says the same in a sentence, with the way out.
 * @param {Allocation} allocation
 */
export function limitSentence({ limit, limit_resource, limit_group, target }) {
  /** @type {Record<string, string>} */
  const sentences = {
    LIMIT_CAP: "It has all the tasks that it asked for.",
    LIMIT_RESOURCE: `The pool ran out of ${limit_resource}. More weight would get it a larger share.`,
    LIMIT_RESERVE_PRICE: "Its spend buys no more tasks at the pool's reserve prices.",
    LIMIT_FRAGMENTATION: `The pool has room for ${count(target, "task")} of it in all, but not on single machines. Smaller tasks fit more easily.`,
    LIMIT_NO_OFFER_FITS: "No machine is large enough for one task.",
    LIMIT_INCOMPLETE: "The round reached its bound on work before it could give this bid more.",
    LIMIT_DEPOSIT: "Its deposit does not cover one round's spend, so the bid lapses and the rest is refunded.",
    LIMIT_EXPIRED: "It has expired and is waiting for its refund.",
    LIMIT_NOT_ADMITTED: "Its owner is no longer admitted to the pool.",
    LIMIT_POOL_STOPPED: "The pool is paused or closing.",
    LIMIT_SELECTOR: "No machine that its selector allows could hold one task.",
    LIMIT_KIND: `The kinds of machine that its selector allows ran out of ${limit_resource}. A wider selector may get it more.`,
    LIMIT_DEVICES: "A machine has room for another task in total, but not on single devices.",
    LIMIT_DEVICE_AMOUNT: "Its task is neither a part of one device nor a whole number of them.",
    LIMIT_GANG: "It is a gang, and not all of its tasks could be placed, so it got none.",
    LIMIT_PER_OFFER: "Every machine with room holds as many of its tasks as it allows on one.",
    LIMIT_FLOOR: "The machines with room have floors that its spend does not cover.",
    LIMIT_MEMBER: `Another task would pass its owner's limit on ${limit_resource}.`,
    LIMIT_GROUP: `Another task would pass the limit of group ${limit_group} on ${limit_resource}.`,
    LIMIT_HISTORY: "Its owner or its owner's groups used more lately, so it is the others' turn.",
    LIMIT_DEMAND: "It has all the tasks that it wants now.",
  };
  return sentences[limit] ?? "";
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
