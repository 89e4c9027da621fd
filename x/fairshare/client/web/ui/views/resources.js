// A card for each resource: its use in the last round, and its price over the recent ones. Where bids do not move
// the price, its use is charted instead.

import { h } from "../dom.js";
import { isAuction } from "../modes.js";
import { amount, fraction, inBytes, parseDec, percent, price, whole } from "../units.js";
import { badge, denom, hue, meter } from "./marks.js";

/** @import { Pool, Resource, Round } from "../api.js" */
/** @typedef {{ round: string, height: number, text: string }} Point */

/** The chart is one unit wide for each round and this many high. The highest price, or full use, stands at PEAK. */
const HEIGHT = 100;
const PEAK = 85;

/**
 * @param {Pool} pool
 * @param {Round[]} rounds oldest first
 */
export function resourceCards(pool, rounds) {
  return h("section", { class: "resources", "aria-label": "Resources" }, pool.resources.map((resource, r) => {
    const last = rounds.at(-1);
    const use = last?.resources[r];
    if (!last || !use) return undefined;
    const [used, capacity] = [BigInt(use.used), BigInt(use.capacity)];
    const prices = rounds.map((round) => priceRange(round, r).high);
    const { low, high } = priceRange(last, r);
    const free = prices.every((value) => value === 0n);
    const unit = inBytes(resource) ? "per Gi" : "per unit";
    return h("article", { class: `card resource ${hue(r)}`, "aria-label": resource.name },
      h("header", {},
        h("h2", {}, resource.name),
        use.contested && h("span", { title: "It ran out and stopped a bid" }, badge("contested", "warning"))),
      h("p", { class: "use" },
        h("strong", {}, percent(used, capacity)), " ",
        h("span", { class: "muted" }, `${amount(resource, used)} of ${amount(resource, capacity)} in use`)),
      meter(r, used, capacity),
      (isAuction(pool) || last.resources.some((other) => parseDec(other.price) !== 0n)) && h("p", { class: "price" },
        h("span", { class: "muted" }, `Price ${unit}`), " ",
        h("span", {}, h("strong", {}, low < high && `${price(resource, low)} to `, price(resource, high)), " ", denom(pool.denom))),
      isAuction(pool) && !free ? priceChart(resource, rounds, prices) : useChart(rounds, r));
  }));
}

/**
 * Returns a resource's lowest and highest price, over the kinds that have it.
 * @param {Round} round
 * @param {number} r the resource's position in the pool
 */
function priceRange(round, r) {
  const low = parseDec(round.resources[r]?.price ?? "0");
  const prices = round.kinds.flatMap(({ resources: { [r]: use } }) => (use && use.capacity !== "0" ? [parseDec(use.price)] : []));
  return { low, high: prices.reduce((a, b) => (a > b ? a : b), low) };
}

/**
 * @param {Resource} resource
 * @param {Round[]} rounds
 * @param {bigint[]} prices
 */
function priceChart(resource, rounds, prices) {
  const high = prices.reduce((a, b) => (a > b ? a : b));
  return chart(rounds.at(-1)?.kinds.length ? "Highest price" : "Price", rounds.map(({ number }, i) =>
    ({ round: number, height: fraction(prices[i] ?? 0n, high), text: price(resource, prices[i] ?? 0n) })));
}

/**
 * @param {Round[]} rounds
 * @param {number} r the resource's position in the pool
 */
const useChart = (rounds, r) =>
  chart("Use", rounds.map(({ number, resources }) => {
    const [used, capacity] = [BigInt(resources[r]?.used ?? 0), BigInt(resources[r]?.capacity ?? 0)];
    return { round: number, height: fraction(used, capacity), text: percent(used, capacity) };
  }));

/**
 * A value holds for its whole round, so the line is made of steps. Its scale starts at zero.
 * @param {string} subject
 * @param {Point[]} points with heights from 0 to 1
 */
function chart(subject, points) {
  const low = points.reduce((a, b) => (a.height < b.height ? a : b)).text;
  const high = points.reduce((a, b) => (a.height > b.height ? a : b)).text;
  const heights = points.map(({ height }) => (HEIGHT - PEAK * height).toFixed(1));
  const line = `M0 ${heights[0]}${heights.map((y, x) => `V${y}H${x + 1}`).join("")}`;
  return h("figure", {},
    h("svg", { class: "chart", viewBox: `0 0 ${points.length} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": true },
      h("path", { class: "area", d: `${line}V${HEIGHT}H0Z` }),
      h("path", { class: "line", d: line }),
      points.map((point, x) => h("rect", { x, width: 1, height: HEIGHT }, h("title", {}, `Round ${whole(point.round)}: ${point.text}`)))),
    h("figcaption", { class: "muted" },
      h("span", {}, `${subject}, last ${points.length > 1 ? `${points.length} rounds` : "round"}`), " ",
      h("span", {}, low === high ? "steady" : `${low} to ${high}`)));
}
