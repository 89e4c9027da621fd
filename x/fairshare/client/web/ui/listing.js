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
  /** @type {{ rows: Row[], order: string, sorted: Row[] } | undefined} */
  #lastSort;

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
   * Returns how many rows match, and those on the current page. A row must hold every word of the search.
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
    const matches = this.#sort(layout, rows).filter((row) => {
      if (this.filter && layout.filter?.value(row) !== this.filter) return false;
      const text = words.length > 0 ? (layout.search?.text(row).toLowerCase() ?? "") : "";
      return words.every((word) => text.includes(word));
    });
    this.page = Math.max(0, Math.min(this.page, Math.ceil(matches.length / layout.pageSize) - 1));
    const first = this.page * layout.pageSize;
    return { matches: matches.length, first, visible: matches.slice(first, first + layout.pageSize) };
  }

  /**
   * The page is drawn at every poll and key press, far more often than the rows or their order change.
   * @param {Layout<Row>} layout
   * @param {Row[]} rows
   */
  #sort(layout, rows) {
    const order = `${this.column} ${this.descending}`;
    if (this.#lastSort?.rows !== rows || this.#lastSort.order !== order) {
      const by = layout.columns[this.column ?? -1]?.order ?? layout.order;
      const sign = this.descending ? -1 : 1;
      const keyed = rows.map((row) => ({ row, value: by(row) }));
      keyed.sort((a, b) => sign * compare(a.value, b.value));
      this.#lastSort = { rows, order, sorted: keyed.map(({ row }) => row) };
    }
    return this.#lastSort.sorted;
  }
}

/** @type {(a: string | number | bigint, b: string | number | bigint) => number} */
function compare(a, b) {
  if (typeof a === "string" && typeof b === "string") return names.compare(a, b);
  return Number(a > b) - Number(a < b);
}
