// Reads where the groups and members of a pool with assigned weighting stand, and what they used lately.

/** @import { Pool, Round, Share, Usage } from "./api.js" */
/** @import { Snapshot } from "./rest.js" */

/**
 * @typedef {Share & { depth: number, position: number }} Branch
 * @typedef {{ tree: Branch[], days: string[], usage: Usage[] }} Shares the days are those of the usage, as 2026-01-31
 */

const DAYS = 14;
const DAY_MS = 86_400_000;
/** Usage has a record for each member and day, so it is not read for more members than this. */
const MAX_CHARTED_MEMBERS = 200;

/**
 * @param {Snapshot} snapshot
 * @param {Pool} pool
 * @param {Round | undefined} round the last, which tells the chain's date
 * @returns {Promise<Shares>}
 */
export async function readShares(snapshot, pool, round) {
  const path = `pools/${pool.name}/`;
  const tree = treeOf(await snapshot.list(path, "shares"));
  if (!round || pool.member_count > MAX_CHARTED_MEMBERS) return { tree, days: [], usage: [] };
  const days = Array.from({ length: DAYS }, (_, i) => new Date(Date.parse(round.time) - (DAYS - 1 - i) * DAY_MS).toISOString().slice(0, 10));
  return { tree, days, usage: await snapshot.list(path, "usage", { filter: { from: days[0] ?? "" } }) };
}

/**
 * Puts each group before what is in it, and the heavier of two siblings first.
 * @param {Share[]} shares
 */
function treeOf(shares) {
  /** @type {Map<string, Share[]>} */
  const children = new Map();
  for (const share of shares.toSorted((a, b) => Number(b.weight) - Number(a.weight) || Number(a.name > b.name) - Number(a.name < b.name))) {
    if (!children.has(share.parent)) children.set(share.parent, []);
    children.get(share.parent)?.push(share);
  }
  /** @type {Branch[]} */
  const tree = [];
  /** @type {(group: string, depth: number) => void} */
  const add = (group, depth) => {
    for (const share of children.get(group) ?? []) {
      tree.push({ ...share, depth, position: tree.length });
      if (!share.address) add(share.name, depth + 1);
    }
  };
  add("", 0);
  return tree;
}
