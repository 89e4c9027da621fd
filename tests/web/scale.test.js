// A pool of 10,000 bids and 4,096 machines whose rounds clear while the page reads them.

import assert from "node:assert/strict";
import { cells, eventually, nextRound, scenario, see, visit } from "./session.js";

const HEIGHT = "x-cosmos-block-height";

scenario("a full pool is read at one height, with long rests, and drawn a page at a time", {}, async (page, t) => {
  const readings = [];
  page.on("requestfinished", (request) => {
    const { pathname, searchParams } = new URL(request.url());
    if (!searchParams.has("pagination.key")) return;
    if (pathname.endsWith("/allocations") && !searchParams.get("pagination.key")) readings.push([]);
    const { startTime, responseEnd } = request.timing();
    readings.at(-1).push({ height: request.headers()[HEIGHT], start: startTime, end: startTime + responseEnd });
  });
  await visit(page, "full");
  await see(page, "10,000 bids");
  await see(page, "1–5 of 500");
  assert.equal((await cells(page, "bids", "Bid")).length, 25);
  await page.getByRole("button", { name: "Next bids" }).click();
  await nextRound(page);
  await see(page, "26–50 of 10,000");

  const [first, second] = readings;
  const [took, rested] = [first.at(-1).end - first[0].start, second[0].start - first.at(-1).end];
  t.diagnostic(`a reading took ${first.length} requests and ${Math.round(took)} ms, and the rest ${Math.round(rested)} ms`);
  assert.ok(rested >= Math.min(8 * took, 59_000));
  for (const reading of [first, second]) {
    assert.ok(reading.length >= 15 && reading[0].height);
    assert.equal(new Set(reading.map(({ height }) => height)).size, 1);
  }
  assert.notEqual(first[0].height, second[0].height);

  const times = await page.getByRole("searchbox").evaluate((input) =>
    ["j", "jo", "job", "job-", "job-9", "job-99", "job-999", "job-9999"].map((text) => {
      const started = performance.now();
      input.value = text;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      input.getBoundingClientRect(); // Counts the layout in.
      return Math.round(performance.now() - started);
    }));
  t.diagnostic(`key presses in the search took ${times.join(", ")} ms`);
  assert.deepEqual(await cells(page, "bids", "Bid"), [["job-9999"]]);
  await page.getByRole("link", { name: "Machines" }).click();
  await see(page, "4,096 machines");
  await page.getByRole("button", { name: "Machine", exact: true }).dblclick();
  assert.deepEqual((await cells(page, "machines", "Machine"))[0], ["node-4095"]);
  assert.ok((await page.locator("*").count()) < 2000);
});

scenario("a bid with more leases than its allocation lists shows them all", {}, async (page) => {
  await visit(page, "wide/machines?q=node-2099");
  await eventually(() => cells(page, "machines", "cpu", "Leases"), [["1 of 1", "1"]]);
  await page.getByRole("link", { name: "Allocations" }).click();
  await page.getByRole("button", { name: "everywhere" }).click();
  await page.getByRole("button", { name: "Show more of 2,100 leases" }).click();
  assert.equal(await page.getByRole("listitem").count(), 132);
});
