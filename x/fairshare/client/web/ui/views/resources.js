// A card for each resource: its use in the last round, and its price over the recent ones.

import { h } from "../dom.js";
import { amount, fraction, inBytes, parseDec, percent, price, whole } from "../units.js";
import { badge, denom, hue, meter } from "./marks.js";

/** @import { Pool, Resource, Round } from "../api.js" */
/** @typedef {{ round: string, price: bigint }} Point */

/** The chart is one unit wide for each round and this many high. The highest price stands at PEAK. */
const HEIGHT = 100;
const PEAK = 85;

/**
 * @param {Pool} pool
 * @param {Round[]} rounds oldest first
 */
export function resourceCards(pool, rounds) {
  return h("section", { class: "resources", "aria-label": "Resources" }, pool.resources.map((resource, r) => {
    const use = rounds.at(-1)?.resources[r];
    if (!use) return undefined;
    const [used, capacity] = [BigInt(use.used), BigInt(use.capacity)];
    const points = rounds.map((round) => ({ round: round.number, price: parseDec(round.resources[r]?.price ?? "0") }));
    return h("article", { class: `card resource ${hue(r)}`, "aria-label": resource.name },
      h("header", {},
        h("h2", {}, resource.name),
        use.contested && h("span", { title: "It ran out and stopped a bid" }, badge("contested", "warning"))),
      h("p", { class: "use" },
        h("strong", {}, percent(used, capacity)), " ",
        h("span", { class: "muted" }, `${amount(resource, used)} of ${amount(resource, capacity)} in use`)),
      meter(r, used, capacity),
      h("p", { class: "price" },
        h("span", { class: "muted" }, inBytes(resource) ? "Price per Gi" : "Price per unit"), " ",
        h("span", {}, h("strong", {}, price(resource, parseDec(use.price))), " ", denom(pool.denom))),
      priceChart(resource, points));
  }));
}

/**
 * A price holds for its whole round, so the line is made of steps. Its scale starts at zero.
 * @param {Resource} resource
 * @param {Point[]} points
 */
function priceChart(resource, points) {
  const prices = points.map((point) => point.price);
  const low = prices.reduce((a, b) => (a < b ? a : b));
  const high = prices.reduce((a, b) => (a > b ? a : b));
  const heights = prices.map((value) => (HEIGHT - PEAK * fraction(value, high)).toFixed(1));
  const line = `M0 ${heights[0]}${heights.map((y, x) => `V${y}H${x + 1}`).join("")}`;
  const range = low === high ? (high === 0n ? "free throughout" : "steady") : `${price(resource, low)} to ${price(resource, high)}`;
  return h("figure", {},
    h("svg", { class: high === 0n ? "chart free" : "chart", viewBox: `0 0 ${points.length} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": true },
      h("path", { class: "area", d: `${line}V${HEIGHT}H0Z` }),
      h("path", { class: "line", d: line }),
      points.map((point, x) =>
        h("rect", { x, width: 1, height: HEIGHT }, h("title", {}, `Round ${whole(point.round)}: ${price(resource, point.price)}`)))),
    h("figcaption", { class: "muted" }, h("span", {}, points.length > 1 ? `Last ${points.length} rounds` : "Last round"), " ", h("span", {}, range)));
}
