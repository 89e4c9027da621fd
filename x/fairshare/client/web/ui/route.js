// The page's place is in the fragment of its address, so that it can be linked to behind any proxy:
// #/ for the pools, #/lab for one, #/lab/machines for its machines, each with an optional ?q=SEARCH, and
// #/@ADDRESS for an account. No pool's name begins with "@".

/** @typedef {{ pool: string, account: string, tab: "allocations" | "machines", search: string }} Route */

/** @returns {Route} */
export function currentRoute() {
  const [, name = "", tab, query] = /^#\/([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/.exec(location.hash) ?? [];
  const [pool, account] = name.startsWith("@") ? ["", name.slice(1)] : [name, ""];
  return { pool, account, tab: tab === "machines" ? tab : "allocations", search: new URLSearchParams(query).get("q") ?? "" };
}

/** @param {Partial<Route>} route */
export function href({ pool = "", account, tab, search }) {
  if (account) return `#/@${account}`;
  return `#/${pool}${tab === "machines" ? "/machines" : ""}${search ? `?${new URLSearchParams({ q: search })}` : ""}`;
}

/**
 * Records what is being typed without adding to the browser's history.
 * @param {string} search
 */
export function setSearch(search) {
  history.replaceState(null, "", href({ ...currentRoute(), search }));
}
