// Opens the page that the address names, follows its data, and draws it after every change.

import { Connection } from "./connection.js";
import { render } from "./dom.js";
import { currentRoute } from "./route.js";
import { accountPage } from "./views/account.js";
import { frame } from "./views/frame.js";
import { poolPage } from "./views/pool.js";
import { poolsPage } from "./views/pools.js";
import { abridge } from "./words.js";

/** @import { Route } from "./route.js" */

const root = /** @type {HTMLElement} */ (document.getElementById("app"));
const connection = new Connection(draw);
let page = open(currentRoute());

/** @param {Route} route */
function open({ pool, account }) {
  const { feed, view } = account ? accountPage(account) : pool ? poolPage(pool, draw) : poolsPage();
  const leaving = new AbortController();
  void connection.follow((snapshot) => feed.poll(snapshot), leaving.signal);
  const name = pool || abridge(account);
  document.title = `${name || "Pools"} · Fairshare`;
  return { pool, account, name, view, leave: () => leaving.abort() };
}

function draw() {
  render(root, frame(connection, page.name, page.view(currentRoute())));
}

addEventListener("hashchange", () => {
  const route = currentRoute();
  const moved = route.pool !== page.pool || route.account !== page.account;
  if (moved) {
    page.leave();
    page = open(route);
  }
  draw();
  if (moved) {
    scrollTo(0, 0);
    root.querySelector("main")?.focus({ preventScroll: true });
  } else if (route.search) {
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
