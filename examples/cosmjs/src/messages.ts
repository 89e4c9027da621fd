// Teaches CosmJS the one message that the example sends. A larger client would generate this from proto/.

import { type Coin, type EncodeObject, Registry } from "@cosmjs/proto-signing";
import protobuf from "protobufjs";

const typeUrl = "/fairshare.v1.MsgPlaceBid";

// The fields used here, numbered as in proto/fairshare/v1.
const { root } = protobuf.parse(`
  syntax = "proto3";
  message Coin { string denom = 1; string amount = 2; }
  message Duration { int64 seconds = 1; }
  message Amount { string resource = 1; uint64 amount = 2; }
  message BidTerms { repeated Amount task = 1; Coin spend = 2; uint64 max_tasks = 5; }
  message MsgPlaceBid {
    string owner = 1; string pool = 2; string name = 3;
    BidTerms terms = 4; Coin deposit = 5; Duration min_round_duration = 6;
  }
`);

export const registry = new Registry([[typeUrl, root.lookupType("MsgPlaceBid")]]);

/** 64-bit numbers are strings, because a JavaScript number cannot hold them all. */
export interface MsgPlaceBid {
  owner: string;
  pool: string;
  name: string;
  terms: {
    /** In the pool's stored units: 500 is half a CPU where cpu has 3 decimals. */
    task: { resource: string; amount: string }[];
    /** The most to pay for a round. In an auction it is also the weight. */
    spend: Coin;
    maxTasks: string;
  };
  deposit: Coin;
  /** The spend is per round, so the bid is refused if the pool's rounds are shorter than this. */
  minRoundDuration: { seconds: string };
}

export const placeBid = (value: MsgPlaceBid): EncodeObject => ({ typeUrl, value });
