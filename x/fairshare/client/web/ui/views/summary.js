// The head of a pool's page: its rules, its last round in figures, and anything amiss.

import { h } from "../dom.js";
import { isAuction } from "../modes.js";
import { whole } from "../units.js";
import { abridge, count, duration, time, until, word } from "../words.js";
import { coin, facts, statusBadge } from "./marks.js";

/** @import { Pool, Round } from "../api.js" */

/** With rounds any shorter, the time to the next would only flicker. */
const WORTH_WAITING_FOR_S = 5;

/**
 * @param {Pool} pool
 * @param {Round | undefined} round the last
 */
export function summary(pool, round) {
  const waits = pool.status === "POOL_STATUS_ACTIVE" && parseFloat(pool.settings.round_duration) >= WORTH_WAITING_FOR_S;
  return h("div", { class: "summary" },
    h("header", { class: "title" },
      h("div", {}, h("h1", {}, pool.name), statusBadge(pool)),
      h("p", { class: "muted" }, rules(pool).join(" · "))),
    facts("figures", {
      Round: round && h("span", { title: `Cleared at ${time(round.time)}, in block ${whole(round.height)}` }, whole(round.number)),
      Machines: whole(pool.offer_count),
      Bids: whole(pool.bid_count),
      Tasks: round && whole(round.tasks),
      Charged: round && coin(round.charged),
      "Next round": waits && countdown(pool.next_round_at),
      "Next turn": pool.status === "POOL_STATUS_ACTIVE" && countdown(pool.next_turn_at),
    }),
    notices(pool, round).map((text) => h("p", { class: "notice" }, text)));
}

/** @param {string | null} timestamp */
export const countdown = (timestamp) => (timestamp ? h("time", { datetime: timestamp, title: time(timestamp) }, until(timestamp)) : undefined);

/** @param {Pool} pool */
function rules(pool) {
  const { weighting, denom, settings } = pool;
  const { policy, pricing, payout, round_duration, open, hardware, history } = settings;
  const [turn, halfLife] = [parseFloat(history?.turn ?? "0"), parseFloat(history?.half_life ?? "0")];
  return [
    `${word(weighting, "WEIGHTING_")} weighting`,
    isAuction(pool) && (pricing === "PRICING_SECOND_PRICE" ? "second-price" : "proportional pricing"),
    `${word(policy, "POLICY_")} policy`,
    `paid in ${abridge(denom)}`,
    payout === "PAYOUT_POOLED" && "pooled payout",
    hardware?.devices && `${hardware.devices} by the device`,
    `a round every ${duration(parseFloat(round_duration))}`,
    turn > 0 && `turns of ${duration(turn)} with a half-life of ${duration(halfLife)}`,
    history?.guarantee && `${history.guarantee}% guaranteed`,
    open ? "open to any provider" : "admitted providers only",
  ].filter(Boolean);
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
