// Places a bid, waits for the event that announces its allocation, and reads the allocation over REST.
// It needs CosmJS 0.39 or later: accounts made after genesis have numbers past 2^53, which earlier ones cannot read.

import { setTimeout as sleep } from "node:timers/promises";
import { fromHex } from "@cosmjs/encoding";
import { type Coin, coin, DirectSecp256k1Wallet } from "@cosmjs/proto-signing";
import { assertIsDeliverTxSuccess, GasPrice, SigningStargateClient } from "@cosmjs/stargate";
import { Comet38Client, HttpClient } from "@cosmjs/tendermint-rpc";
import { placeBid, registry } from "./messages.js";

const { RPC = "http://127.0.0.1:26657", API = "http://127.0.0.1:1317", PRIVATE_KEY } = process.env;
const [pool, name] = process.argv.slice(2);
if (!PRIVATE_KEY || !pool || !name) {
  console.error("usage: PRIVATE_KEY=HEX npm start POOL BID");
  process.exit(2);
}

// Left to choose, CosmJS takes CometBFT 0.40 for 0.37, whose client drops the events of a block's end.
const comet = Comet38Client.create(new HttpClient(RPC));
const wallet = await DirectSecp256k1Wallet.fromKey(fromHex(PRIVATE_KEY), "fair");
const [account] = await wallet.getAccounts();
if (!account) throw new Error("the wallet has no account");
const owner = account.address;
const client = SigningStargateClient.createWithSigner(comet, wallet, {
  registry,
  gasPrice: GasPrice.fromString("0.001stake"),
  broadcastPollIntervalMs: 500,
});

// 1. Bid for up to four tasks of half a CPU and 1Gi.
const task = [
  { resource: "cpu", amount: "500" },
  { resource: "memory", amount: `${2 ** 30}` },
];
const terms = { task, spend: coin(100, "uweight"), maxTasks: "4" };
const bid = placeBid({ owner, pool, name, terms, deposit: coin(100_000, "uweight"), minRoundDuration: { seconds: "1" } });
const sent = await client.signAndBroadcast(owner, [bid], "auto");
assertIsDeliverTxSuccess(sent);
console.log(`bid placed in block ${sent.height}`);

// 2. Wait for the first round with the bid in it. Rounds clear at a block's end, so their events belong to no
// transaction, and every value in them is JSON, quotes included.
async function nextRoundHeight(from: number): Promise<number> {
  const query = `fairshare.v1.EventRoundCleared.pool='"${pool}"' AND block.height>=${from}`;
  for (;;) {
    const [first] = (await comet.blockSearch({ query, order_by: "asc", per_page: 1 })).blocks;
    if (first) return first.block.header.height;
    await sleep(500);
  }
}

interface AllocationChanged {
  pool: string;
  owner: string;
  name: string;
  round: string;
  tasks: string;
}

const { finalizeBlockEvents } = await comet.blockResults(await nextRoundHeight(sent.height));
const event = finalizeBlockEvents
  .filter(({ type }) => type === "fairshare.v1.EventAllocationChanged")
  .map(({ attributes }) => attributes.filter(({ key }) => key !== "mode")) // The SDK adds this one, which is not JSON.
  .map((fields) => Object.fromEntries(fields.map(({ key, value }) => [key, JSON.parse(value)])) as AllocationChanged)
  .find((e) => e.pool === pool && e.owner === owner && e.name === name);
console.log(event ? `event: ${event.tasks} tasks in round ${event.round}` : "no event: the round changed nothing for this bid");

// 3. Read the allocation, which also says why the bid got no more.
interface Allocation {
  tasks: string;
  limit: string;
  charge: Coin;
  leases: { offer: string; tasks: string }[];
}

const response = await fetch(`${API}/fairshare/v1/pools/${pool}/allocations/${owner}/${name}`);
if (!response.ok) throw new Error(await response.text());
const { allocation } = (await response.json()) as { allocation: Allocation };
console.log(`allocation: ${allocation.tasks} tasks for ${allocation.charge.amount}${allocation.charge.denom}, ${allocation.limit}`);
for (const lease of allocation.leases) console.log(`  ${lease.tasks} on ${lease.offer}`);
