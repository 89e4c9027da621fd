// The parts of the REST API's replies that the dashboard reads. 64-bit numbers and decimals arrive as strings.

export interface Coin {
  denom: string;
  amount: string;
}

export interface Resource {
  name: string;
  decimals: number;
}

export interface Amount {
  resource: string;
  amount: string;
}

export interface Pool {
  name: string;
  resources: Resource[];
  denom: string;
  weighting: string;
  settings: { round_duration: string; policy: string; open: boolean };
  status: string;
  round: string;
  next_round_at: string | null;
  failures: number;
  offer_count: number;
  bid_count: number;
  sequence: string;
}

export interface Offer {
  provider: string;
  name: string;
  capacity: Amount[];
  endpoint: string;
  expires_at: string | null;
}

export interface Allocation {
  owner: string;
  name: string;
  task: Amount[];
  tasks: string;
  target: string;
  entitlement: string;
  limit: string;
  limit_resource: string;
  charge: Coin;
  spend: Coin;
  total_charged: Coin;
  leases: { provider: string; offer: string; tasks: string }[];
  lease_count: number;
}

export interface BidLease {
  provider: string;
  offer: string;
  owner: string;
  bid: string;
  tasks: string;
}

export interface ResourceUse {
  resource: string;
  capacity: string;
  used: string;
  contested: boolean;
  price: string;
}

export interface Round {
  number: string;
  height: string;
  time: string;
  tasks: string;
  charged: Coin;
  resources: ResourceUse[];
  incomplete: boolean;
}

/** What a page of each list holds, by the last part of the list's path. */
export interface Lists {
  pools: Pool;
  offers: Offer;
  allocations: Allocation;
  leases: BidLease;
}
