// What the page shows of unlike machines, members and accounts: the pools "cards" and "team" in markets_test.go.

import assert from "node:assert/strict";
import {
  ALICE, assertAccessible, assertFitsTheWidth, assertWordsStandApart, BOB, cells, eventually, PROVIDER, scenario, see, tx, visit,
} from "./session.js";

const MARKUP = "<img src=x onerror=alert(1)> مختبر";
const short = (address) => `${address.slice(0, 9)}…${address.slice(-5)}`;
const open = (page, name) => page.getByRole("button", { name: new RegExp(`^${name}`) }).click();

scenario("an auction shows its kinds, cards, warnings and who lost to whom", {}, async (page) => {
  await visit(page, "cards");
  await eventually(() => cells(page, "bids", "Bid", "Owner", "Task", "Tasks", "Charge"), [
    ["first low deposit", short(ALICE), "8 cpu 4 gpu", "1", "1,000 uweight"],
    ["parts", short(ALICE), "1 cpu 0.5 gpu model=t4 gang of 2", "3", "15 uweight"],
    ["second", `${MARKUP} ${short(BOB)}`, "8 cpu 4 gpu", "0", "0 uweight"],
  ]);
  assert.deepEqual(await cells(page, "kinds", "Kind", "gpu"), [["model=h100", "4 of 4 250 uweight"], ["model=t4", "1.5 of 2 0 uweight"]]);
  assert.match(await page.getByRole("article", { name: "gpu" }).textContent(), /Price per unit 0 to 250 uweight/);
  await see(page, "second-price");
  await see(page, /^in (59m|1h)/);
  for (const bid of ["first", "parts", "second"]) await open(page, bid);
  await see(page, "Its deposit covers 3 more rounds");
  await see(page, /Devices: \d on #0, \d on #1/);
  await see(page, /It lost to first of .*the older bid wins/);
  assert.equal(await page.locator("main img").count(), 0);
  await assertAccessible(page);
});

scenario("machines show their labels and floors, and which sit out", {}, async (page) => {
  await visit(page, "cards/machines");
  await eventually(() => cells(page, "machines", "Machine", "Kind"), [["big", "model=h100"], ["old", "model=t4"], ["stray sits out", ""]]);
  for (const machine of ["old", "stray"]) await open(page, machine);
  await see(page, "Floor of gpu10 uweight");
  await see(page, "its account is not admitted");
  await page.getByRole("link", { name: "model=t4" }).click();
  await eventually(() => cells(page, "machines", "Machine"), [["old"]]);
});

scenario("a lab shows part by weight against share, and use over time", {}, async (page) => {
  await visit(page, "team");
  await eventually(async () => (await cells(page, "shares", "Group or member", "Part by weight")).map(([name, part]) => [name.replace(/ ?fair1.*/, ""), part]), [
    ["vision", "50%"], ["Detection", "33.3%"], ["", "16.7%"], ["physics", "33.3%"], ["Lattice", "33.3%"], ["biology", "16.7%"], ["Folding", "16.7%"],
  ]);
  assert.match((await cells(page, "shares", "Holds"))[5][0], /2 gpu limit 2 gpu$/);
  const gpu = await page.getByRole("article", { name: "gpu" }).textContent();
  assert.match(gpu, /Use, last/);
  assert.doesNotMatch(gpu, /Price/);
  await page.getByRole("cell", { name: "gpu limit of biology" }).waitFor();
  // The two that each need the largest server take turns, so both groups come to have use.
  await eventually(async () => (await page.locator(".legend bdi").allTextContents()).sort(), ["biology", "physics", "vision"]);
  await assertAccessible(page);
});

scenario("an account's page has its bids, leases and departures", {}, async (page) => {
  await visit(page, "cards");
  await page.getByRole("table", { name: "bids" }).getByTitle(ALICE).first().click();
  await page.getByRole("heading", { name: "Detection" }).waitFor();
  assert.deepEqual(await cells(page, "bids", "Bid", "Pool"), [["first low deposit", "cards"], ["parts", "cards"], ["train", "team"]]);
  await see(page, /Next round of cardsin \d+[mh]/);
  await tx("cancel-bid cards parts --from alice");
  await eventually(() => cells(page, "departures", "What", "Why", "Deposit refunded"), [["bid parts", "its owner cancelled it", "999,985 uweight"]]);
  assert.deepEqual((await cells(page, "leases", "Machine", "Bid", "Tasks", "Endpoint")).slice(0, 2), [
    ["big", "first", "1", "ssh://big.example"],
    ["old", "parts", "3", "ssh://old.example"],
  ]);
  await assertAccessible(page);
});

scenario("a provider's page has its earnings and machines, and is found by its address", {}, async (page) => {
  await visit(page, "");
  await page.getByRole("searchbox").fill(PROVIDER);
  await page.getByRole("link", { name: "Open the page of this account" }).click();
  await see(page, "Earnings to collect1,015 uweight");
  assert.equal((await cells(page, "machines", "Machine")).length, 7);
  for (const place of ["@nonsense", "@..%2Fparams", "@<b>"]) {
    await visit(page, "");
    await see(page, "Pools");
    await visit(page, place);
    await see(page, "That is not an address on this chain");
  }
});

for (const [name, place] of Object.entries({ auction: "cards", lab: "team", machines: "team/machines", account: `@${ALICE}` })) {
  scenario(`on a phone, the ${name} page fits and its words stand apart`, { viewport: { width: 360, height: 740 }, hasTouch: true }, async (page) => {
    await visit(page, place);
    await page.locator(".disclosure").first().tap();
    await assertFitsTheWidth(page);
    await assertWordsStandApart(page);
  });
}
