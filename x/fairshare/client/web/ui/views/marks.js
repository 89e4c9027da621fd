// The small things that all views draw the same way.

import { h } from "../dom.js";
import { amount, fraction, whole } from "../units.js";
import { abridge, word } from "../words.js";

/** @import { Pool } from "../api.js" */
/** @import { Child, View } from "../dom.js" */

/** As many as base.css defines. */
const HUES = 6;

/**
 * Returns the class that gives a resource its colour, the same all over a pool's page.
 * @param {number} r the resource's position in the pool
 */
export const hue = (r) => `hue-${r % HUES}`;

/**
 * Draws a bar. The figure always stands beside it, so screen readers skip it.
 * @param {number} r the resource's position in the pool
 * @param {bigint} part
 * @param {bigint} total
 */
export function meter(r, part, total) {
  const width = `${(100 * Math.min(1, fraction(part, total))).toFixed(2)}%`;
  return h("svg", { class: `meter ${hue(r)}`, "aria-hidden": true }, h("rect", { width, height: "100%" }));
}

/**
 * Draws a bar under its figure and a note.
 * @type {(figure: Child, note: string, bar: View) => View}
 */
export const gauge = (figure, note, bar) =>
  h("div", { class: "gauge" }, h("span", {}, figure), " ", h("span", { class: "muted" }, note), bar);

/** @type {(text: string, tone: "neutral" | "good" | "warning" | "bad") => View} */
export const badge = (text, tone) => h("span", { class: `badge ${tone}` }, text);

/** @param {Pool} pool */
export const statusBadge = ({ status }) => badge(word(status, "POOL_STATUS_"), status === "POOL_STATUS_ACTIVE" ? "good" : "warning");

/** @param {string} name */
export const denom = (name) => h("span", { class: "unit", title: name }, abridge(name));

/** @param {{ amount: string | bigint, denom: string }} value */
export const coin = (value) => h("span", {}, whole(value.amount), " ", denom(value.denom));

/**
 * Draws an address in short, as a link to what that account has.
 * @type {(account: string, href: string) => View}
 */
export const address = (account, href) => h("a", { class: "address", href, title: account }, abridge(account));

/**
 * Writes what one task needs: 0.5 cpu, 16Gi memory.
 * @param {Pool} pool
 * @param {bigint[]} needs
 */
export const task = (pool, needs) =>
  h("span", { class: "task" }, pool.resources.flatMap((resource, r) =>
    needs[r] ? [h("span", {}, amount(resource, needs[r]), " ", h("span", { class: "unit" }, resource.name)), " "] : []));

/**
 * Draws labelled values, and leaves out those that are absent.
 * @type {(className: string, values: Record<string, Child>) => View}
 */
export const facts = (className, values) =>
  h("dl", { class: className }, Object.entries(values).map(([label, value]) =>
    value && h("div", {}, h("dt", {}, label), h("dd", {}, value))));

/**
 * Says why there is nothing to show.
 * @param {string} title
 * @param {Child | Child[]} advice
 * @param {"h1" | "h2" | "h3"} level
 */
export const empty = (title, advice, level = "h3") => h("div", { class: "empty" }, h(level, {}, title), h("p", {}, advice));

/** @param {string} text */
export const command = (text) => h("code", { class: "command" }, text);
