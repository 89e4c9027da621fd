// One chain's life from empty, by real transactions. Each scenario goes on from the one before.

import assert from "node:assert/strict";
import { API, assertAccessible, cells, eventually, nextRound, node, scenario, see, tx, visit } from "./session.js";

const tasks = (page) => cells(page, "bids", "Bid", "Tasks");
const raise = (bid, task, weight, owner) => tx(`bid lab ${bid} ${task} --weight ${weight}uweight --deposit 10000000uweight --from ${owner}`);

scenario("a chain without pools says how to make one", {}, async (page) => {
  await visit(page, "");
  await see(page, "No pools yet");
  await assertAccessible(page);
});

scenario("an empty pool says what it lacks", {}, async (page) => {
  await visit(page, "lab");
  await see(page, "There is no pool named lab");
  await tx("create-pool lab --resources cpu:3,memory --denom uweight --round 1s --from provider");
  await see(page, "No bids yet");
  await page.getByRole("link", { name: "Machines" }).click();
  await see(page, "No machines yet");
  await see(page, "Use, last ");
});

scenario("offers and bids appear as they are sent", {}, async (page) => {
  await visit(page, "");
  await page.getByRole("link", { name: "lab" }).click();
  await tx("offer lab node-1 cpu=9,memory=18Gi --from provider");
  await raise("job-a", "cpu=1,memory=4Gi", 100, "alice");
  await raise("job-b", "cpu=3,memory=1Gi", 100, "bob");
  await eventually(async () => (await tasks(page)).sort(), [["job-a", "3"], ["job-b", "2"]]);
  await see(page, "14Gi of 18Gi in use");
});

scenario("an update leaves the caret, the scroll and the selection alone", { viewport: { width: 1280, height: 500 } }, async (page) => {
  await visit(page, "lab");
  const search = page.getByRole("searchbox");
  await search.pressSequentially("jb");
  await page.keyboard.press("ArrowLeft");
  await nextRound(page);
  await page.keyboard.type("o");
  assert.equal(await search.inputValue(), "job");

  const bid = page.getByRole("button", { name: "job-a" });
  await bid.press("Enter");
  await page.locator(".detail dd .address").selectText();
  const state = () => page.evaluate(() => [scrollY, getSelection().toString(), document.activeElement.textContent]);
  const before = await state();
  assert.ok(before.every(Boolean), before);
  await nextRound(page);
  assert.deepEqual(await state(), before);
});

scenario("a row keeps the focus when it changes place, and hands it on when it goes", {}, async (page) => {
  await visit(page, "lab");
  await page.getByRole("button", { name: "Tasks" }).last().click();
  await eventually(() => tasks(page), [["job-a", "3"], ["job-b", "2"]]);
  await page.getByRole("button", { name: "job-b" }).focus();
  await raise("job-b", "cpu=3,memory=1Gi", 10000, "bob");
  await eventually(() => tasks(page), [["job-b", "3"], ["job-a", "0"]]);
  assert.equal(await page.locator(":focus").textContent(), "job-b");

  await tx("cancel-bid lab job-b --from bob");
  await eventually(() => tasks(page), [["job-a", "4"]]);
  assert.equal(await page.locator(":focus").getByRole("searchbox").count(), 1);
});

scenario("a withdrawn machine is listed while its leases hold", {}, async (page) => {
  await tx("create-pool slow --resources cpu --denom uweight --round 1s --from provider");
  await tx("offer slow node-2 cpu=2 --from provider");
  await tx("bid slow job cpu=1 --weight 1uweight --deposit 1000uweight --from alice");
  await visit(page, "slow/machines");
  await see(page, "2 of 2");
  await tx("update-pool slow --round 1h --from provider");
  await eventually(async () => {
    const { pool } = await (await fetch(`${API}/fairshare/v1/pools/slow`)).json();
    return new Date(pool.next_round_at) - Date.now() > 60_000;
  }, true);
  await tx("withdraw-offer slow node-2 --from provider");
  await eventually(() => cells(page, "machines", "Machine", "cpu", "Leases"), [["node-2 removed", "2", "1"]]);
});

scenario("a paused page asks nothing of the node", {}, async (page) => {
  await page.clock.install();
  await visit(page, "lab");
  await nextRound(page);
  await page.getByRole("button", { name: "Pause" }).click();
  let polls = 0;
  page.on("request", (request) => (polls += request.url().endsWith("/pools/lab?")));
  await raise("job-c", "cpu=1", 100, "bob");
  for (let i = 0; i < 5; i++) await page.clock.fastForward(10_000);
  assert.ok(polls <= 1, `${polls} polls`); // One may have been on its way.
  await page.getByRole("button", { name: "Resume" }).click();
  await see(page, "job-c");
  assert.ok(polls > 0);
});

scenario("a chain that stands still is reported", {}, async (page) => {
  await page.clock.install();
  await page.route("**/v1/**", (route) => route.continue({ headers: { "x-cosmos-block-height": "1" } }));
  await visit(page, "");
  await see(page, "block 1");
  await page.clock.fastForward(31_000);
  await see(page, "No new block since 1");
});

scenario("an error from the node is shown in its words", {}, async (page) => {
  await page.route("**/v1/**", (route) => route.continue({ headers: { "x-cosmos-block-height": "999999999" } }));
  await visit(page, "lab");
  await see(page, "The node returned an error");
  await see(page, "height in the future");
});

scenario("the page outlives its node", {}, async (page) => {
  await visit(page, "lab");
  await page.getByRole("searchbox").fill("job-a");
  await node("stop");
  await page.getByRole("alert").getByText("The node is not answering").waitFor();
  assert.deepEqual((await cells(page, "bids", "Bid")).flat(), ["job-a"]);
  await assertAccessible(page);
  await page.getByRole("link", { name: "Fairshare" }).click();
  await page.getByRole("heading", { name: "The node is not answering" }).waitFor();
  await page.goBack();

  await node("start");
  await nextRound(page);
  assert.equal(await page.getByRole("alert").textContent(), "");
  assert.equal(await page.getByRole("searchbox").inputValue(), "job-a");
});

scenario("a pool that is paused, then closed, says so", {}, async (page) => {
  await visit(page, "lab");
  await tx("pause-pool lab --from provider");
  await see(page, "Its leases have ended");
  await eventually(() => cells(page, "bids", "Tasks", "Limited by"), [["0", "pool stopped"], ["0", "pool stopped"]]);
  await tx("close-pool lab --from provider");
  await see(page, "There is no pool named lab");
});
