// The table of machines: how full each is, and whose tasks it runs.

import { h } from "../dom.js";
import { href } from "../route.js";
import { amount, fraction, whole } from "../units.js";
import { kind, time } from "../words.js";
import { leaseList } from "./leases.js";
import { account, facts, gauge, labelTags, marked, meter, outOf, priceTag } from "./marks.js";

/** @import { Pool, Resource } from "../api.js" */
/** @import { Column, Layout } from "../listing.js" */
/** @import { Machine } from "../result.js" */
/** @import { Roster, Warning } from "../roster.js" */

/** @type {Warning} */
const REMOVED = { mark: "removed", sentence: "Its offer is gone. Its leases hold until the next round clears." };

/**
 * @param {Pool} pool
 * @param {Roster} roster
 * @returns {Layout<Machine>}
 */
export function machinesLayout(pool, roster) {
  /** @param {Machine} machine */
  const warning = ({ offer }) => (offer ? roster.offerWarning(offer) : REMOVED);
  /** @param {Machine} machine */
  const labels = ({ offer }) => offer?.labels ?? [];
  /** @type {Column<Machine>} */
  const kinds = { label: "Kind", kind: "text", cell: (machine) => labelTags(labels(machine)), order: (machine) => kind(labels(machine)) };
  return {
    noun: "machine",
    pageSize: 25,
    key: (machine) => machine.key,
    order: (machine) => machine.name,
    search: {
      hint: "Search by name, label or endpoint",
      text: (machine) =>
        [machine.key, roster.name(machine.provider), kind(labels(machine)), machine.offer?.endpoint, warning(machine)?.mark].join(" "),
    },
    columns: [
      { label: "Machine", kind: "text", cell: (machine) => marked(machine.name, warning(machine)), order: (machine) => machine.name },
      { label: "Provider", kind: "text", cell: ({ provider }) => account(roster, provider), order: ({ provider }) => roster.name(provider) || provider },
      ...(pool.settings.hardware?.label_keys.length ? [kinds] : []),
      ...pool.resources.map(useColumn),
      { label: "Leases", kind: "number", cell: ({ leases }) => whole(leases.length), order: ({ leases }) => leases.length },
    ],
    detail(machine, shown, showMore) {
      const { provider, offer, leases } = machine;
      const amiss = warning(machine);
      const floors = pool.resources.flatMap((resource) => {
        const floor = offer?.floor.find((f) => f.resource === resource.name);
        return floor ? [[`Floor of ${resource.name}`, priceTag(pool, resource, floor.price)]] : [];
      });
      return h("div", {},
        amiss && h("p", {}, amiss.sentence),
        facts("facts", {
          Provider: h("span", { class: "address" }, provider),
          // Anyone may write an endpoint and the chain does not check it, so it is never a link.
          Endpoint: offer?.endpoint && h("code", {}, offer.endpoint),
          Expires: offer && (offer.expires_at ? time(offer.expires_at) : "never"),
          ...Object.fromEntries(floors),
        }),
        leaseList(leases, ({ bid }) => ({
          name: bid.allocation.name,
          account: bid.allocation.owner,
          accountName: roster.name(bid.allocation.owner),
          href: href({ pool: pool.name, search: bid.key }),
        }), shown, showMore));
    },
  };
}

/** @type {(resource: Resource, r: number) => Column<Machine>} */
const useColumn = (resource, r) => ({
  label: resource.name,
  kind: "gauge",
  cell(machine) {
    const [used = 0n, capacity = 0n] = [machine.used[r], machine.capacity[r]];
    if (capacity === 0n) return used > 0n ? amount(resource, used) : h("span", { class: "muted" }, "none");
    return gauge(outOf(resource, used, capacity), "", meter(r, used, capacity));
  },
  order: ({ used, capacity }) => (capacity[r] ? fraction(used[r] ?? 0n, capacity[r]) : -1),
});
