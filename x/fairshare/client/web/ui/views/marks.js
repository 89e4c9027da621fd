// The small things that all views draw the same way.

import { h } from "../dom.js";
import { href } from "../route.js";
import { amount, fraction, inBytes, parseDec, price, whole } from "../units.js";
import { abridge, word } from "../words.js";

/** @import { Label, Pool, Resource } from "../api.js" */
/** @import { Roster, Warning } from "../roster.js" */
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
 * @type {(figure: Child, note: Child, bar: View) => View}
 */
export const gauge = (figure, note, bar) =>
  h("div", { class: "gauge" }, h("span", {}, figure), " ", h("span", { class: "muted" }, note), bar);

/**
 * Writes how much of a capacity is used: 6 of 8. A space at the edge of an element is lost wherever that element is
 * laid out as a box, so spaces always stand between elements.
 * @type {(resource: Resource, used: bigint, capacity: bigint) => View}
 */
export const outOf = (resource, used, capacity) =>
  h("span", {}, amount(resource, used), " ", h("span", { class: "unit" }, `of ${amount(resource, capacity)}`));

/** @type {(text: string, tone: "neutral" | "good" | "warning" | "bad") => View} */
export const badge = (text, tone) => h("span", { class: `badge ${tone}` }, text);

/** @param {Pool} pool */
export const statusBadge = ({ status }) => badge(word(status, "POOL_STATUS_"), status === "POOL_STATUS_ACTIVE" ? "good" : "warning");

/** @param {string} name */
export const denom = (name) => h("span", { class: "unit", title: name }, abridge(name));

/** @param {{ amount: string | bigint, denom: string }} value */
export const coin = (value) => h("span", {}, whole(value.amount), " ", denom(value.denom));

/**
 * Writes a resource's price with its unit.
 * @type {(pool: Pool, resource: Resource, perUnit: string) => View}
 */
export function priceTag(pool, resource, perUnit) {
  const unit = abridge(pool.denom) + (inBytes(resource) ? "/Gi" : "");
  return h("span", {}, price(resource, parseDec(perUnit)), " ", h("span", { class: "unit" }, unit));
}

/**
 * Draws an account's name, if it has one, beside its address in short, as a link to its page. A name is free text, so
 * it is isolated from the direction of what surrounds it.
 * @type {(name: string, address: string) => View}
 */
export const named = (name, address) =>
  h("a", { class: "account", href: href({ account: address }), title: address },
    name && [h("bdi", {}, name), " "], h("span", { class: "address" }, abridge(address)));

/** @type {(roster: Roster, address: string) => View} */
export const account = (roster, address) => named(roster.name(address), address);

/** @param {Label[]} labels */
export const labelTags = (labels) =>
  h("span", { class: "tags" }, labels.flatMap(({ key, value }) => [badge(`${key}=${value}`, "neutral"), " "]));

/**
 * Writes the name of a bid or a machine, with what is amiss beside it.
 * @type {(name: string, warning: Warning | undefined) => View}
 */
export const marked = (name, warning) =>
  h("span", {}, name, warning && [" ", h("span", { title: warning.sentence }, badge(warning.mark, "warning"))]);

/**
 * Draws a titled part of a page.
 * @type {(title: string, note: Child, ...content: Child[]) => View}
 */
export const section = (title, note, ...content) =>
  h("section", { key: title }, h("header", { class: "section" }, h("h2", {}, title), h("p", { class: "muted" }, note)), content);

/**
 * Writes what one task needs: 0.5 cpu, 16Gi memory.
 * @param {Pool} pool
 * @param {bigint[]} needs
 * @param {string[]} tags to go after the amounts
 */
export const task = (pool, needs, tags = []) =>
  h("span", { class: "task" },
    pool.resources.flatMap((resource, r) =>
      needs[r] ? [h("span", {}, amount(resource, needs[r]), " ", h("span", { class: "unit" }, resource.name)), " "] : []),
    tags.flatMap((tag) => [badge(tag, "neutral"), " "]));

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
