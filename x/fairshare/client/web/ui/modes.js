// Code asks a pool what it does, and does not compare its weighting. These are the questions of Go's types.Pool.

/** @import { Pool } from "./api.js" */

/**
 * Whether a bid's weight is what it spends, and bids set the pool's prices.
 * @param {Pool} pool
 */
export const isAuction = (pool) => pool.weighting !== "WEIGHTING_ASSIGNED";

/**
 * Whether the pool is shared among members and groups by the weights that its admin gives them.
 * @param {Pool} pool
 */
export const hasMembers = (pool) => pool.weighting === "WEIGHTING_ASSIGNED";
