import type { Allocation, Bid, BidLease, Departure, Member, Offer, Pool, Share, Usage } from "./api.js";

/** What a page of each list holds, by the last part of the list's path. */
export interface Lists {
  pools: Pool;
  offers: Offer;
  allocations: Allocation;
  leases: BidLease;
  bids: Bid;
  members: Member;
  shares: Share;
  usage: Usage;
  departures: Departure;
}
