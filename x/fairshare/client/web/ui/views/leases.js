// Lists the leases of an open row, each as a link to its other side.

import { h } from "../dom.js";
import { whole } from "../units.js";
import { abridge, count, devices } from "../words.js";

/** @import { Lease } from "../result.js" */

/**
 * @param {Lease[]} leases
 * @param {(lease: Lease) => { name: string, account: string, accountName: string, href: string }} otherSide
 * @param {number} shown
 * @param {() => void} showMore
 */
export function leaseList(leases, otherSide, shown, showMore) {
  if (leases.length === 0) return h("p", { class: "muted" }, "No leases.");
  return h("div", {},
    h("ul", { class: "leases", "aria-label": "Leases" }, leases.slice(0, shown).map((lease) => {
      const { name, account, accountName, href } = otherSide(lease);
      return h("li", { key: href },
        h("a", { href }, name), " ",
        h("span", {}, count(lease.tasks, "task")), " ",
        h("span", { class: "muted whose", title: account },
          accountName && [h("bdi", {}, accountName), " "], h("span", { class: "address" }, abridge(account))),
        lease.devices !== null && [" ", h("span", { class: "muted whose" }, `Devices: ${devices(lease.devices)}`)]);
    })),
    leases.length > shown &&
      h("button", { type: "button", class: "button", onclick: showMore }, `Show more of ${whole(leases.length)} leases`));
}
