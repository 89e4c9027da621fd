// Opens the page that the address names, follows its data, and draws it after every change.

import { Connection } from "./connection.js";
import { render } from "./dom.js";
import { currentRoute } from "./route.js";
import { frame } from "./views/frame.js";
import { poolPage } from "./views/pool.js";
import { poolsPage } from "./views/pools.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));
const connection = new Connection(draw);
let page = open(currentRoute().pool);

/** @param {string} pool empty for the list of pools */
function open(pool) {
  const { feed, view } = pool ? poolPage(pool, draw) : poolsPage();
  const leaving = new AbortController();
  void connection.follow((snapshot) => feed.poll(snapshot), leaving.signal);
  document.title = `${pool || "Pools"} · Fairshare`;
  return { pool, view, leave: () => leaving.abort() };
}

function draw() {
  render(root, frame(connection, page.pool, page.view(currentRoute())));
}

addEventListener("hashchange", () => {
  const { pool, search } = currentRoute();
  const moved = pool !== page.pool;
  if (moved) {
    page.leave();
    page = open(pool);
  }
  draw();
  if (moved) {
    scrollTo(0, 0);
    root.querySelector("main")?.focus({ preventScroll: true });
  } else if (search) {
    document.getElementById("listing")?.focus({ preventScroll: true });
    document.getElementById("listing")?.scrollIntoView();
  }
});

// Handlers only change state. These run after them, as the event bubbles.
root.addEventListener("click", draw);
root.addEventListener("input", draw);

addEventListener("keydown", (event) => {
  const search = root.querySelector("input");
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && search && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});

draw();
