// What the reader has chosen in a table (search, filter, order, page, open rows), and the rows that follow from it.

/** @import { Child } from "./dom.js" */

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} label
 * @property {(row: Row) => Child} cell
 * @property {"text" | "number" | "gauge"} kind
 * @property {(row: Row) => string | number | bigint} [order] what the column sorts by, if it does
 * @property {string} [hint]
 */

/**
 * @template Row
 * @typedef {object} Layout
 * @property {string} noun what one row is
 * @property {number} pageSize
 * @property {Column<Row>[]} columns
 * @property {(row: Row) => string} key
 * @property {(row: Row) => string | number} order what the rows ascend by until the reader picks a column
 * @property {{ hint: string, text: (row: Row) => string }} [search]
 * @property {{ label: string, value: (row: Row) => string }} [filter]
 * @property {(row: Row, shown: number, showMore: () => void) => Child} [detail] with the first `shown` of its leases
 */

const names = new Intl.Collator("en", { numeric: true });

/** @template Row */
export class Listing {
  /** @type {number | undefined} */
  column;
  descending = false;
  filter = "";
  page = 0;
  /**
   * The keys of the open rows, and how many leases each shows.
   * @type {Map<string, number>}
   */
  open = new Map();
  #search = "";
  /** @type {{ rows: Row[], order: string, entries: { row: Row, text: string, choice: string }[], choices: string[] } | undefined} */
  #index;

  /**
   * Sorts by a column, names from A and numbers from the largest, or turns the order round.
   * @param {Layout<Row>} layout
   * @param {number} column
   */
  sortBy(layout, column) {
    this.descending = this.column === column ? !this.descending : layout.columns[column]?.kind !== "text";
    this.column = column;
    this.page = 0;
  }

  /**
   * Takes what the reader types. Unlike a search that comes from a link, it narrows the filter rather than clear it.
   * @param {string} search
   */
  type(search) {
    this.#search = search;
    this.page = 0;
  }

  /**
   * Returns how many rows match, those on the current page, and what the filter can choose from.
   * A row must hold every word of the search.
   * @param {Layout<Row>} layout
   * @param {Row[]} rows
   * @param {string} search
   */
  select(layout, rows, search) {
    if (search !== this.#search) {
      this.type(search);
      this.filter = "";
    }
    const words = search.toLowerCase().match(/\S+/g) ?? [];
    const { entries, choices } = this.#indexOf(layout, rows);
    const matches = entries.filter(({ text, choice }) =>
      (!this.filter || choice === this.filter) && words.every((word) => text.includes(word)));
    this.page = Math.max(0, Math.min(this.page, Math.ceil(matches.length / layout.pageSize) - 1));
    const first = this.page * layout.pageSize;
    const visible = matches.slice(first, first + layout.pageSize).map(({ row }) => row);
    return { matches: matches.length, first, visible, choices };
  }

  /**
   * The page is drawn at every poll and key press, far more often than the rows or their order change.
   * @param {Layout<Row>} layout
   * @param {Row[]} rows
   */
  #indexOf(layout, rows) {
    const order = `${this.column} ${this.descending}`;
    if (this.#index?.rows !== rows || this.#index.order !== order) {
      const by = layout.columns[this.column ?? -1]?.order ?? layout.order;
      const entries = rows.map((row) => ({
        row,
        rank: by(row),
        text: layout.search?.text(row).toLowerCase() ?? "",
        choice: layout.filter?.value(row) ?? "",
      }));
      entries.sort((a, b) => (this.descending ? -1 : 1) * compare(a.rank, b.rank));
      this.#index = { rows, order, entries, choices: [...new Set(entries.map(({ choice }) => choice))] };
    }
    return this.#index;
  }
}

/** @type {(a: string | number | bigint, b: string | number | bigint) => number} */
function compare(a, b) {
  if (typeof a === "string" && typeof b === "string") return names.compare(a, b);
  return Number(a > b) - Number(a < b);
}
