// A bar for each recent day: how much of the pool's main resource each group, or each member of none, leased.

import { h } from "../dom.js";
import { fraction, hours, inBytes } from "../units.js";
import { abridge } from "../words.js";
import { hue, section } from "./marks.js";

/** @import { Roster } from "../roster.js" */
/** @import { Shares } from "../shares.js" */
/** @typedef {{ name: string, total: bigint, byDay: Map<string, bigint> }} Series */

const HEIGHT = 100;
/** One for each hue. The last stands for all the rest. */
const MAX_SERIES = 6;

/**
 * @param {Roster} roster
 * @param {Shares} shares
 */
export function usageChart(roster, shares) {
  const { resources, settings } = roster.pool;
  const used = resources.filter(({ name }) => shares.usage.some(({ leased }) => leased.some((l) => l.resource === name && l.amount !== "0")));
  const resource = used.find(({ name }) => name === settings.hardware?.devices) ?? used.find(({ name }) => /gpu/i.test(name)) ?? used[0];
  if (!resource) return undefined;

  const all = seriesOf(roster, shares, resource.name);
  const highest = shares.days.map((day) => all.reduce((sum, { byDay }) => sum + (byDay.get(day) ?? 0n), 0n)).reduce((a, b) => (a > b ? a : b));
  const unit = `${resource.name} ${inBytes(resource) ? "Gi-hours" : "hours"}`;
  const bars = shares.days.flatMap((day, x) => {
    let y = HEIGHT;
    return all.map(({ name, byDay }, i) => {
      const leased = byDay.get(day) ?? 0n;
      const height = HEIGHT * fraction(leased, highest);
      y -= height;
      return h("rect", { class: hue(i), x: x + 0.1, width: 0.8, y: y.toFixed(2), height: height.toFixed(2) },
        h("title", {}, `${day}, ${name}: ${hours(resource, leased)} ${unit}`));
    });
  });
  return section("Use by day", `${unit} · at most ${hours(resource, highest)} in a day`,
    h("figure", { class: "card usage" },
      h("svg", { viewBox: `0 0 ${shares.days.length} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": true }, bars),
      h("p", { class: "days muted" }, h("span", {}, shares.days[0]), " ", h("span", {}, `${shares.days.at(-1)}, UTC`)),
      h("ul", { class: "legend", "aria-label": `${unit} in these days` }, all.map(({ name, total }, i) =>
        h("li", { class: hue(i) }, h("bdi", {}, name), " ", h("span", { class: "muted" }, hours(resource, total)))))));
}

/**
 * Adds up the usage under the top of the tree, or one level down if one group holds everyone. The largest come first.
 * @param {Roster} roster
 * @param {Shares} shares
 * @param {string} resource
 * @returns {Series[]}
 */
function seriesOf(roster, { tree, usage }, resource) {
  const tops = tree.filter(({ depth }) => depth === 0);
  const root = tops.length === 1 && !tops[0]?.address ? tops[0]?.name : "";
  const parents = new Map(tree.filter(({ address }) => !address).map(({ name, parent }) => [name, parent]));
  /** @type {(group: string) => string} */
  const topOf = (group) => {
    const parent = parents.get(group);
    return parent && parent !== root ? topOf(parent) : group;
  };

  /** @type {Map<string, Series>} */
  const series = new Map();
  for (const { day, owner, group, leased } of usage) {
    const top = group && group !== root ? topOf(group) : "";
    const key = top ? `group ${top}` : owner;
    const one = series.get(key) ?? { name: top || roster.name(owner) || abridge(owner) || "others", total: 0n, byDay: new Map() };
    series.set(key, add(one, day.slice(0, 10), BigInt(leased.find((l) => l.resource === resource)?.amount ?? 0)));
  }
  const sorted = [...series.values()].filter(({ total }) => total > 0n).sort((a, b) => Number(b.total - a.total));
  if (sorted.length <= MAX_SERIES) return sorted;

  const others = { name: "others", total: 0n, byDay: new Map() };
  for (const { byDay } of sorted.slice(MAX_SERIES - 1)) byDay.forEach((leased, day) => add(others, day, leased));
  return [...sorted.slice(0, MAX_SERIES - 1), others];
}

/** @type {(series: Series, day: string, leased: bigint) => Series} */
function add(series, day, leased) {
  series.total += leased;
  series.byDay.set(day, (series.byDay.get(day) ?? 0n) + leased);
  return series;
}
