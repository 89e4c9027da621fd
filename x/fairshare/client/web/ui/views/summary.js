// The head of a pool's page: its rules, its last round in figures, and anything amiss.

import { h } from "../dom.js";
import { whole } from "../units.js";
import { abridge, count, duration, time, word } from "../words.js";
import { coin, facts, statusBadge } from "./marks.js";

/** @import { Pool, Round } from "../api.js" */

/** With rounds any shorter, the time of the next would only flicker. */
const WORTH_WAITING_FOR_S = 30;

/**
 * @param {Pool} pool
 * @param {Round | undefined} round the last
 */
export function summary(pool, round) {
  const { policy, round_duration, open } = pool.settings;
  const seconds = parseFloat(round_duration);
  const next = pool.status === "POOL_STATUS_ACTIVE" && seconds >= WORTH_WAITING_FOR_S && pool.next_round_at;
  const rules = [
    `${word(pool.weighting, "WEIGHTING_")} weighting`,
    `${word(policy, "POLICY_")} policy`,
    `paid in ${abridge(pool.denom)}`,
    `a round every ${duration(seconds)}${next ? `, next at ${time(next)}` : ""}`,
    open ? "open to any provider" : "admitted providers only",
  ];
  return h("div", { class: "summary" },
    h("header", { class: "title" },
      h("div", {}, h("h1", {}, pool.name), statusBadge(pool)),
      h("p", { class: "muted" }, rules.join(" · "))),
    facts("figures", {
      Round: round && h("span", { title: `Cleared at ${time(round.time)}, in block ${whole(round.height)}` }, whole(round.number)),
      Machines: whole(pool.offer_count),
      Bids: whole(pool.bid_count),
      Tasks: round && whole(round.tasks),
      Charged: round && coin(round.charged),
    }),
    notices(pool, round).map((text) => h("p", { class: "notice" }, text)));
}

/**
 * @param {Pool} pool
 * @param {Round | undefined} round
 */
function notices({ status, next_round_at, failures }, round) {
  const next = next_round_at && time(next_round_at);
  const leases = next ? `Its leases end at ${next}.` : "Its leases have ended.";
  return [
    status === "POOL_STATUS_PAUSED" && `The admin has paused this pool. ${leases} Offers and bids stand.`,
    status === "POOL_STATUS_CLOSING" && `This pool is closing, and its offers and bids are being refunded. ${leases}`,
    failures > 0 && `${count(failures, "attempt")} at the next round failed, and nobody paid.${next ? ` It tries again at ${next}.` : ""}`,
    round?.incomplete && "The last round reached its bound on work. Its result is valid, but more tasks might fit.",
  ].filter((text) => typeof text === "string");
}
