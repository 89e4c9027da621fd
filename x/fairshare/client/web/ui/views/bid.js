// The parts of a bid that a pool's page and an account's both show.

import { h } from "../dom.js";
import { href } from "../route.js";
import { whole } from "../units.js";
import { count, limit, limitSentence, selector, time } from "../words.js";
import { account, badge, coin, facts, task } from "./marks.js";

/** @import { Allocation, Bid, Pool } from "../api.js" */
/** @import { Roster, Warning } from "../roster.js" */

/** @param {Allocation} allocation */
export const limitBadge = (allocation) => h("span", { title: limitSentence(allocation) }, badge(limit(allocation), tone(allocation)));

/**
 * Running out of a resource or waiting for a turn is what a pool is for, so only the limits that someone should look
 * into stand out.
 * @param {Allocation} allocation
 */
function tone({ limit, tasks }) {
  if (["LIMIT_CAP", "LIMIT_DEMAND"].includes(limit)) return "good";
  if (["LIMIT_RESOURCE", "LIMIT_KIND", "LIMIT_MEMBER", "LIMIT_GROUP", "LIMIT_HISTORY"].includes(limit)) return "neutral";
  return tasks === "0" ? "bad" : "warning";
}

/**
 * Writes what one task needs, where it may run and whether it needs company.
 * @param {Pool} pool
 * @param {bigint[]} amounts
 * @param {Bid | undefined} bid
 */
export function needs(pool, amounts, bid) {
  const { selector: requirements = [], min_tasks = "0" } = bid?.terms ?? {};
  const tags = [selector(requirements), BigInt(min_tasks) > 1n ? `gang of ${whole(min_tasks)}` : ""];
  return task(pool, amounts, tags.filter(Boolean));
}

/**
 * Says why a bid got no more and who it lost to, and lists its terms and its money.
 * @param {Roster} roster
 * @param {{ allocation?: Allocation, standing?: Bid, warning?: Warning }} bid
 */
export function bidDetail(roster, { allocation, standing, warning }) {
  const { terms, demand, deposit } = standing ?? {};
  const spend = terms?.spend ?? allocation?.spend;
  /** @type {(tasks: string | undefined) => string | false} */
  const unlessNone = (tasks) => tasks !== undefined && tasks !== "0" && count(tasks, "task");
  return [
    h("p", {}, allocation ? limitSentence(allocation) : "It was placed after the last round.", allocation && rival(roster, allocation)),
    !standing && h("p", {}, "The bid is gone. Its leases hold until the next round clears."),
    warning && h("p", { class: "notice" }, warning.sentence),
    facts("facts", {
      Owner: h("span", { class: "address" }, allocation?.owner ?? standing?.owner),
      "Spend per round": spend && coin(spend),
      "Of the charge, for machines that others lost": allocation?.machine_charge ? coin(allocation.machine_charge) : false,
      "Of the charge, for floors": allocation?.floor_charge ? coin(allocation.floor_charge) : false,
      "Charged so far": allocation && coin(allocation.total_charged),
      Deposit: deposit && coin(deposit),
      Cap: unlessNone(terms?.max_tasks),
      "Wants now": demand ? count(demand.tasks, "task") : false,
      "On one machine, at most": unlessNone(terms?.max_per_offer),
      Expires: terms?.expires_at ? time(terms.expires_at) : false,
    }),
  ];
}

/**
 * @param {Roster} roster
 * @param {Allocation} allocation
 */
function rival(roster, { pool, lost_to }) {
  if (!lost_to) return undefined;
  const { owner, name, tie } = lost_to;
  return [
    " It lost to ", h("a", { href: href({ pool, search: `${owner}/${name}` }) }, name), " of ", account(roster, owner),
    tie ? ": their shares were equal, and the older bid wins." : ".",
  ];
}
