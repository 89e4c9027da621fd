// What surrounds every page: the top bar, and word of any trouble with the node.

import { h } from "../dom.js";
import { href } from "../route.js";
import { whole } from "../units.js";
import { empty } from "./marks.js";

/** @import { Connection } from "../connection.js" */
/** @import { View } from "../dom.js" */

const STATUS_LABELS = { connecting: "Connecting", live: "Live", stalled: "Stalled", down: "Offline", failing: "Error" };

/**
 * @param {Connection} connection
 * @param {string} name of the pool or account; empty for the first page
 * @param {View | undefined} content absent until the page has data
 */
export function frame(connection, name, content) {
  const trouble = describeTrouble(connection);
  return [
    topBar(connection, name),
    h("main", { key: name, tabindex: -1 }, content ?? (trouble ? empty(trouble.title, trouble.advice, "h1") : empty("Loading…", "", "h1"))),
    h("div", { class: "alerts", role: "alert" },
      content && trouble && h("p", {}, h("strong", {}, `${trouble.title}.`), ` What you see may be out of date. ${trouble.advice}`)),
  ];
}

/** @param {Connection} connection */
function describeTrouble({ status, error, height }) {
  switch (status) {
    case "down":
      return { title: "The node is not answering", advice: "This page will catch up when it is back." };
    case "failing":
      return { title: "The node returned an error", advice: `Trying again after: ${error}` };
    case "stalled":
      return { title: `No new block since ${whole(height)}`, advice: "The chain has halted, or this node has lost its peers." };
    default:
      return undefined;
  }
}

/**
 * @param {Connection} connection
 * @param {string} name of the pool or account; empty for the first page
 */
function topBar(connection, name) {
  const { status, paused, height } = connection;
  return h("header", { class: "top" },
    h("nav", { "aria-label": "Breadcrumb" },
      h("a", { class: "brand", href: href({}) }, h("img", { src: "icon.svg", alt: "", width: 22, height: 22 }), "Fairshare"),
      name && h("span", { class: "crumb" }, name)),
    h("p", { class: "connection", "data-status": paused ? "paused" : status },
      h("span", {}, paused ? "Paused" : STATUS_LABELS[status]),
      height && h("span", { class: "muted wide-only" }, `block ${whole(height)}`)),
    h("button", { type: "button", class: "button", onclick: () => connection.togglePause() },
      paused ? "Resume" : "Pause", " ", h("span", { class: "wide-only" }, "updates")),
    h("a", { class: "wide-only", href: "../openapi.json" }, "API"));
}
