// Draws a listing. Only one page of rows is ever in the document, whatever the pool's size.

import { h } from "../dom.js";
import { setSearch } from "../route.js";
import { whole } from "../units.js";
import { count } from "../words.js";
import { empty } from "./marks.js";

/** @import { Column, Layout, Listing } from "../listing.js" */

const LEASES_AT_FIRST = 12;
const LEASES_MORE = 120;

/** @type {(event: Event) => string} */
const valueOf = ({ target }) => (target instanceof HTMLInputElement || target instanceof HTMLSelectElement ? target.value : "");

/**
 * @template Row
 * @param {Listing<Row>} listing
 * @param {Layout<Row>} layout
 * @param {Row[]} rows
 * @param {string} search
 */
export function table(listing, layout, rows, search = "") {
  const { matches, first, visible, choices } = listing.select(layout, rows, search);
  const { noun, columns } = layout;
  return h("div", { key: noun, class: "card listing", tabindex: -1 },
    layout.search && h("div", { class: "tools" },
      h("input", {
        type: "search",
        value: search,
        placeholder: layout.search.hint,
        "aria-label": `Search ${noun}s`,
        "aria-keyshortcuts": "/",
        autocapitalize: "off",
        spellcheck: false,
        oninput(event) {
          listing.type(valueOf(event));
          setSearch(valueOf(event));
        },
      }),
      layout.filter && filterMenu(listing, layout.filter.label, choices),
      h("p", { class: "muted", role: "status" }, (matches < rows.length ? `${whole(matches)} of ` : "") + count(rows.length, noun))),
    matches === 0
      ? empty(`No ${noun} matches`, "Try fewer words, or part of a name or an address.", "h2")
      : h("div", { class: "scroller" },
          h("table", { "aria-label": `${noun}s` },
            h("thead", {}, h("tr", {}, columns.map((column, i) => heading(listing, layout, column, i)))),
            visible.map((row) => body(listing, layout, row)))),
    matches > layout.pageSize && h("div", { class: "pager" },
      h("p", { class: "muted" }, `${whole(first + 1)}–${whole(first + visible.length)} of ${whole(matches)}`),
      turn("Previous", noun, first > 0, () => listing.page--),
      turn("Next", noun, first + visible.length < matches, () => listing.page++)));
}

/**
 * A disabled button would drop the focus, so one that cannot act only says so.
 * @param {string} label
 * @param {string} noun
 * @param {boolean} possible
 * @param {() => void} act
 */
const turn = (label, noun, possible, act) =>
  h("button", {
    type: "button",
    class: "button",
    "aria-label": `${label} ${noun}s`,
    "aria-disabled": !possible,
    onclick: () => possible && act(),
  }, label);

/**
 * @template Row
 * @param {Listing<Row>} listing
 * @param {string} label
 * @param {string[]} choices
 */
function filterMenu(listing, label, choices) {
  // What is chosen stays on the menu after its last row has gone.
  const values = [...new Set([listing.filter, ...choices])].filter(Boolean).sort();
  /** @param {Event} event */
  const choose = (event) => {
    listing.filter = valueOf(event);
    listing.page = 0;
  };
  return h("label", {}, h("span", { class: "muted" }, label),
    h("select", { value: listing.filter, oninput: choose },
      h("option", { value: "" }, "anything"),
      values.map((value) => h("option", { key: `is ${value}`, value }, value))));
}

/**
 * @template Row
 * @param {Listing<Row>} listing
 * @param {Layout<Row>} layout
 * @param {Column<Row>} column
 * @param {number} i
 */
function heading(listing, layout, { label, kind, hint, order }, i) {
  const direction = listing.descending ? "descending" : "ascending";
  return h("th", { scope: "col", class: kind, title: hint, "aria-sort": listing.column === i ? direction : undefined },
    order ? h("button", { type: "button", onclick: () => listing.sortBy(layout, i) }, label) : label);
}

/**
 * @template Row
 * @param {Listing<Row>} listing
 * @param {Layout<Row>} layout
 * @param {Row} row
 */
function body({ open }, layout, row) {
  const key = layout.key(row);
  const shown = open.get(key);
  const toggle = () => open.delete(key) || open.set(key, LEASES_AT_FIRST);
  return h("tbody", { key, class: shown ? "open" : undefined },
    h("tr", {}, layout.columns.map(({ label, kind, cell }, i) =>
      i > 0
        ? h("td", { class: kind, "data-label": label }, cell(row))
        : h("th", { scope: "row" }, layout.detail
            ? h("button", { type: "button", class: "disclosure", "aria-expanded": Boolean(shown), onclick: toggle }, cell(row))
            : cell(row)))),
    shown !== undefined && h("tr", { class: "detail" },
      h("td", { colspan: layout.columns.length }, layout.detail?.(row, shown, () => open.set(key, shown + LEASES_MORE)))));
}
