// The tree of groups and members: what the weights give each, against what it has now and had lately.

import { h } from "../dom.js";
import { vector } from "../result.js";
import { amount, decPercent, fraction, ONE, parseDec, whole } from "../units.js";
import { gauge, named, task } from "./marks.js";

/** @import { Pool } from "../api.js" */
/** @import { Column, Layout } from "../listing.js" */
/** @import { Branch } from "../shares.js" */

/**
 * No column sorts, as that would take the tree apart.
 * @param {Pool} pool
 * @returns {Layout<Branch>}
 */
export function sharesLayout(pool) {
  /** @type {Column<Branch>} */
  const recent = {
    label: "Recent use",
    kind: "gauge",
    hint: "Its share in past turns, of which each half-life counts half as much as the next",
    cell: (branch) => against(branch.recent_use, branch.part, "hue-5"),
  };
  return {
    noun: "share",
    pageSize: 25,
    key: ({ address, name }) => `${address}/${name}`,
    order: ({ position }) => position,
    columns: [
      {
        label: "Group or member",
        kind: "text",
        cell: ({ address, name, depth }) => h("div", { class: `depth-${depth}` }, address ? named(name, address) : h("strong", {}, name)),
      },
      { label: "Weight", kind: "number", hint: "Among those in the same group", cell: ({ weight }) => whole(weight) },
      { label: "Part by weight", kind: "number", hint: "What the weights give it when everyone bids", cell: ({ part }) => decPercent(part) },
      { label: "Share now", kind: "gauge", hint: "Its largest part of any resource", cell: (branch) => against(branch.share, branch.part, "hue-0") },
      ...(pool.next_turn_at ? [recent] : []),
      { label: "Holds", kind: "text", cell: (branch) => holds(pool, branch) },
    ],
  };
}

/** @type {(part: string) => string} */
const along = (part) => `${(100 * Math.min(1, fraction(parseDec(part), ONE))).toFixed(2)}%`;

/**
 * Draws a share as a bar, with a line across it at the part by weight.
 * @param {string} share
 * @param {string} part
 * @param {string} hue
 */
const against = (share, part, hue) =>
  gauge(decPercent(share), "",
    h("svg", { class: `meter against ${hue}`, "aria-hidden": true },
      h("rect", { width: along(share), height: "100%", rx: 4 }),
      h("rect", { class: "tick", x: along(part), y: -3, width: 2, height: 14 })));

/**
 * @param {Pool} pool
 * @param {Branch} branch
 */
function holds(pool, { held, limit }) {
  const limits = pool.resources.flatMap((resource) =>
    limit.filter((l) => l.resource === resource.name).map((l) => `limit ${amount(resource, BigInt(l.amount))} ${resource.name}`));
  return held.length + limits.length > 0 ? task(pool, vector(pool, held), limits) : h("span", { class: "muted" }, "nothing");
}
