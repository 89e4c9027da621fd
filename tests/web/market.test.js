// What the page shows of the pools in markets_test.go, and how it is used.

import assert from "node:assert/strict";
import { ALICE, assertAccessible, assertFitsTheWidth, assertWordsStandApart, BOB, cells, eventually, scenario, see, visit } from "./session.js";

const EXTREME = "extreme".padEnd(32, "0");
const bids = async (page) => (await cells(page, "bids", "Bid")).flat();
const button = (page, name) => page.getByRole("button", { name, exact: true });

scenario("the list of pools shows how full each is", {}, async (page) => {
  await visit(page, "?q=gpu");
  await eventually(() => cells(page, "pools", "Pool", "Status", "Use", "Machines", "Bids"), [
    ["lab", "active", "cpu 23%memory 17.7%gpu 100%", "3", "4"],
  ]);
  await page.getByRole("searchbox").clear();
  await see(page, EXTREME);
  await assertAccessible(page);
});

scenario("a pool shows use, prices, holdings and limits in human units", {}, async (page) => {
  await visit(page, "lab");
  await eventually(() => cells(page, "bids", "Bid", "Task", "Tasks", "Entitlement", "Limited by", "Charge"), [
    ["train", "4 cpu 16Gi memory 1 gpu", "6", "6", "gpu", "300 uweight"],
    ["serve", "2 cpu 8Gi memory 1 gpu", "2", "2", "gpu", "100 uweight"],
    ["cron", "0.5 cpu 512Mi memory", "3", "3", "cap", "0 uweight"],
    ["giant", "8 cpu 64Gi memory 8 gpu", "0", "0", "no offer fits", "0 uweight"],
  ]);
  assert.deepEqual(await cells(page, "tenants", "cpu", "memory", "gpu", "Bids", "Tasks"), [
    ["18.7% 24", "15% 96Gi", "75% 6", "2", "6"],
    ["4.2% 5.5", "2.7% 17.5Gi", "25% 2", "2", "5"],
  ]);
  assert.match(await page.getByRole("article", { name: "gpu" }).textContent(), /contested100% 8 of 8 in usePrice per unit 50 uweight/);
  await button(page, "giant").click();
  await see(page, "No machine is large enough for one task.");
  await button(page, "train").click();
});

scenario("amounts past 2^53 are exact", {}, async (page) => {
  await visit(page, EXTREME);
  await eventually(() => cells(page, "bids", "Tasks", "Charge"), [
    [(17n * (2n ** 49n - 1n)).toLocaleString("en-US"), "7,000,000,000,000,000,007 ibc/00000…00000"],
  ]);
  await assertFitsTheWidth(page);
});

scenario("search, filter and order narrow the table, and the address keeps the search", {}, async (page) => {
  await visit(page, "lab");
  const search = page.getByRole("searchbox");
  await search.fill(BOB);
  assert.deepEqual(await bids(page), ["serve", "cron"]);
  await search.fill("  NO offer ");
  assert.deepEqual(await bids(page), ["giant"]);
  await page.reload();
  assert.deepEqual(await bids(page), ["giant"]);
  await search.fill("nothing-like-it");
  await see(page, "No bid matches");
  await search.clear();

  await page.getByLabel("Limited by").selectOption("gpu");
  assert.deepEqual(await bids(page), ["train", "serve"]);
  await button(page, "Bid").click();
  assert.deepEqual(await bids(page), ["serve", "train"]);
  await button(page, "Bid").click();
  assert.deepEqual(await bids(page), ["train", "serve"]);
});

scenario("links lead from a tenant to its bids, and between bids and machines", {}, async (page) => {
  await visit(page, "lab");
  await page.getByLabel("Limited by").selectOption("cap");
  await page.getByRole("table", { name: "tenants" }).getByRole("row").filter({ has: page.getByTitle(ALICE) }).getByTitle("List its bids").click();
  await eventually(() => bids(page), ["train", "giant"]);
  await button(page, "train").click();
  await page.getByRole("link", { name: "gpu-1" }).click();
  await eventually(() => cells(page, "machines", "Machine", "gpu"), [["gpu-1", "4 of 4"]]);
  await button(page, "gpu-1").click();
  await page.getByRole("link", { name: "train" }).click();
  await eventually(() => bids(page), ["train"]);
});

scenario("the keyboard alone reaches a pool, its search and a bid's reason", {}, async (page) => {
  const tabTo = async (text) => {
    for (let presses = 0; (await page.evaluate(() => document.activeElement.textContent)) !== text; presses++) {
      assert.ok(presses < 40, `Tab never reaches ${text}`);
      await page.keyboard.press("Tab");
    }
    assert.equal(await page.locator(":focus").evaluate((element) => getComputedStyle(element).outlineStyle), "solid");
  };
  await visit(page, "");
  await see(page, "Machines");
  await tabTo("lab");
  await page.keyboard.press("Enter");
  await see(page, "train");
  await page.keyboard.press("/");
  await page.keyboard.type(`${BOB}/cron`);
  assert.deepEqual(await bids(page), ["cron"]);
  await tabTo("cron");
  await page.keyboard.press("Space");
  await see(page, "It has all the tasks that it asked for.");
});

scenario("endpoints stay text", {}, async (page) => {
  await visit(page, "lab/machines");
  for (const machine of ["cpu-1", "gpu-1", "gpu-2"]) await button(page, machine).click();
  assert.deepEqual(await page.locator(".detail code").allTextContents(), [
    "https://cpu-1.example:6443",
    `"><img/src=x/onerror=document.title='taken'><script>alert(1)</script>`,
    "javascript:alert(1)",
  ]);
  assert.equal(await page.locator("main img, main script, main a:not([href^='#/'])").count(), 0);
  await assert.rejects(page.evaluate(() => (document.body.innerHTML = "<b>")), /TrustedHTML/);
});

scenario("names stay text, even those that the chain would refuse", {}, async (page) => {
  const markup = "<img/src=x/onerror=alert(1)>";
  await page.route("**/v1/**", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replace(/"(train|gpu|gpu-1|uweight)"/g, `"$1${markup}"`) });
  });
  await visit(page, `lab?q=${encodeURIComponent(markup)}`);
  await button(page, `train${markup}`).click();
  await page.getByRole("link", { name: `gpu-1${markup}` }).waitFor();
  await page.getByRole("heading", { name: `gpu${markup}` }).waitFor();
  assert.equal(await page.locator("main img").count(), 0);

  await visit(page, "<b>bold");
  await see(page, "There is no pool named");
  assert.equal(await page.locator("b").count(), 0);
});

for (const [colorScheme, background] of [["light", "rgb(246, 247, 249)"], ["dark", "rgb(14, 17, 22)"]]) {
  scenario(`${colorScheme} mode is legible`, { colorScheme }, async (page) => {
    await visit(page, "lab");
    await button(page, "train").click();
    assert.equal(await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor), background);
    await assertAccessible(page);
  });
}

for (const [width, place] of [[360, ""], [360, "lab"], [360, "lab/machines"], [360, EXTREME], [360, `${EXTREME}/machines`], [800, "lab"]]) {
  scenario(`a screen ${width} wide needs no sideways scrolling at /${place}`, { viewport: { width, height: 740 }, hasTouch: true }, async (page) => {
    await visit(page, place);
    await (place ? page.locator(".disclosure").first().tap() : see(page, EXTREME));
    await assertFitsTheWidth(page);
    await assertWordsStandApart(page);
    assert.ok(await page.locator(".scroller").evaluateAll((all) => all.every((e) => e.scrollWidth <= e.clientWidth)));
  });
}
