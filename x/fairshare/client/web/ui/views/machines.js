// The table of machines: how full each is, and whose tasks it runs.

import { h } from "../dom.js";
import { href } from "../route.js";
import { amount, fraction, whole } from "../units.js";
import { time } from "../words.js";
import { leaseList } from "./leases.js";
import { address, badge, facts, gauge, meter } from "./marks.js";

/** @import { Pool, Resource } from "../api.js" */
/** @import { Column, Layout } from "../listing.js" */
/** @import { Machine } from "../result.js" */

/**
 * @param {Pool} pool
 * @returns {Layout<Machine>}
 */
export const machinesLayout = (pool) => ({
  noun: "machine",
  pageSize: 25,
  key: (machine) => machine.key,
  order: (machine) => machine.name,
  search: { hint: "Search by machine, provider or endpoint", text: ({ key, offer }) => `${key} ${offer?.endpoint ?? ""}` },
  columns: [
    {
      label: "Machine",
      kind: "text",
      cell: ({ name, offer }) => h("span", {}, name, !offer && [" ", badge("removed", "warning")]),
      order: (machine) => machine.name,
    },
    {
      label: "Provider",
      kind: "text",
      cell: ({ provider }) => address(provider, href({ pool: pool.name, tab: "machines", search: provider })),
      order: (machine) => machine.provider,
    },
    ...pool.resources.map(useColumn),
    { label: "Leases", kind: "number", cell: ({ leases }) => whole(leases.length), order: ({ leases }) => leases.length },
  ],
  detail: ({ provider, offer, leases }, shown, showMore) =>
    h("div", {},
      !offer && h("p", {}, "Its offer is gone. Its leases hold until the next round clears."),
      facts("facts", {
        Provider: h("span", { class: "address" }, provider),
        // Anyone may write an endpoint and the chain does not check it, so it is never a link.
        Endpoint: offer?.endpoint && h("code", {}, offer.endpoint),
        Expires: offer && (offer.expires_at ? time(offer.expires_at) : "never"),
      }),
      leaseList(leases, ({ bid }) => ({
        name: bid.allocation.name,
        account: bid.allocation.owner,
        href: href({ pool: pool.name, search: bid.key }),
      }), shown, showMore)),
});

/** @type {(resource: Resource, r: number) => Column<Machine>} */
const useColumn = (resource, r) => ({
  label: resource.name,
  kind: "gauge",
  cell(machine) {
    const [used = 0n, capacity = 0n] = [machine.used[r], machine.capacity[r]];
    if (capacity === 0n) return used > 0n ? amount(resource, used) : h("span", { class: "muted" }, "none");
    const figure = h("span", {}, amount(resource, used), h("span", { class: "unit" }, ` of ${amount(resource, capacity)}`));
    return gauge(figure, "", meter(r, used, capacity));
  },
  order: ({ used, capacity }) => (capacity[r] ? fraction(used[r] ?? 0n, capacity[r]) : -1),
});
