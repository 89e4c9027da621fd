// Gives the scenarios a browser, and the node that dashboard_test.go started for them.
// With SCREENSHOTS set to a folder, each scenario leaves a picture of its last state there.

import assert from "node:assert/strict";
import { once } from "node:events";
import { writeSync } from "node:fs";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import axe from "axe-core";
import { chromium } from "playwright-core";

/** It only matters on a loaded machine. */
const PATIENCE_MS = 180_000;

export const { API, ALICE, BOB, PROVIDER } = process.env;

const answers = createInterface({ input: process.stdin });
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
after(async () => {
  answers.close();
  process.stdin.destroy();
  await browser.close();
});

/** Stops or starts the node, or runs fairshared against it. */
export async function node(...request) {
  writeSync(3, JSON.stringify(request));
  const [line] = await once(answers, "line");
  const { ExitCode, Stderr } = JSON.parse(line);
  assert.equal(ExitCode, 0, Stderr);
}

export const tx = (line) => node("tx", "fairshare", ...line.split(" "), "--yes");

/** Runs a scenario in a new tab, which must throw nothing, break no policy and ask no one but the node. */
export function scenario(name, options, run) {
  test(name, async (t) => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    page.setDefaultTimeout(PATIENCE_MS);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`));
    page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(API) || faults.push(`request: ${request.url()}`));
    try {
      await run(page, t);
    } finally {
      if (process.env.SCREENSHOTS) {
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name.replace(/\W+/g, "-")}.png`, fullPage: true, caret: "initial" });
      }
      await page.unrouteAll({ behavior: "ignoreErrors" });
      await page.close();
      assert.deepEqual(faults, []);
    }
  });
}

export const visit = (page, place) => page.goto(`${API}/fairshare/ui/#/${place}`);

export const see = (page, text) => page.getByText(text).first().waitFor();

/** Waits until read returns what is wanted. */
export async function eventually(read, wanted) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(50)) {
    try {
      return assert.deepEqual(await read(), wanted);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Returns the text in the named columns of a table, row by row. */
export const cells = (page, table, ...labels) =>
  page.locator(`table[aria-label=${table}]`).evaluate((element, labels) => {
    const headings = [...element.tHead.rows[0].cells].map((cell) => cell.textContent);
    return [...element.tBodies].map((body) => labels.map((label) => body.rows[0].cells[headings.indexOf(label)].textContent.trim()));
  }, labels);

/** Waits until the tables show a round that cleared after now. */
export async function nextRound(page) {
  const shown = async () => Number((await page.locator("#listing header p").textContent()).match(/[\d,]+/)[0].replaceAll(",", ""));
  const before = await shown();
  await eventually(async () => (await shown()) > before, true);
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => axe.run());
  assert.deepEqual(violations.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}: ${failureSummary}`)), []);
}

/** Layout drops a space at the edge of a box, which would run two words together: "8of 8". */
export async function assertWordsStandApart(page) {
  const touching = await page.evaluate(() => {
    const found = [];
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const box = (node, i) => {
      const range = document.createRange();
      range.setStart(node, i);
      range.setEnd(node, i + 1);
      return range.getBoundingClientRect();
    };
    for (let last, spaced = false, node; (node = walker.nextNode()); ) {
      const text = node.nodeValue;
      spaced ||= /^\s/.test(text);
      if (!text.trim()) continue;
      const first = box(node, text.search(/\S/));
      const sameLine = last && first.top < last.box.bottom - 4 && last.box.top < first.bottom - 4;
      if (spaced && sameLine && first.width > 0 && Math.abs(first.left - last.box.right) < 1.5) found.push(`${last.text}|${text}`);
      last = { text, box: box(node, text.trimEnd().length - 1) };
      spaced = /\s$/.test(text);
    }
    return found;
  });
  assert.deepEqual(touching, []);
}

export async function assertFitsTheWidth(page) {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth > innerWidth), false);
}
