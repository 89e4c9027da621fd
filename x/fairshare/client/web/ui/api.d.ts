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

export interface Price {
  resource: string;
  price: string;
}

export interface Label {
  key: string;
  value: string;
}

export interface PoolSettings {
  round_duration: string;
  policy: string;
  open: boolean;
  restrict_tenants: boolean;
  pricing: string;
  payout: string;
  hardware: { label_keys: string[]; devices: string } | null;
  history: { turn: string; half_life: string; guarantee: number } | null;
}

export interface Pool {
  name: string;
  admin: string;
  resources: Resource[];
  denom: string;
  weighting: string;
  settings: PoolSettings;
  status: string;
  round: string;
  next_round_at: string | null;
  next_turn_at: string | null;
  failures: number;
  offer_count: number;
  bid_count: number;
  member_count: number;
  sequence: string;
}

export interface Member {
  address: string;
  provider: boolean;
  tenant: boolean;
  profile: { name: string; group: string } | null;
}

export interface Share {
  /** Empty for a group. */
  address: string;
  name: string;
  parent: string;
  weight: string;
  part: string;
  share: string;
  recent_use: string;
  held: Amount[];
  limit: Amount[];
}

export interface Usage {
  day: string;
  owner: string;
  group: string;
  /** In stored units times milliseconds. */
  leased: Amount[];
}

export interface Offer {
  provider: string;
  name: string;
  capacity: Amount[];
  endpoint: string;
  expires_at: string | null;
  labels: Label[];
  floor: Price[];
}

export interface Requirement {
  key: string;
  operator: string;
  values: string[];
}

export interface Bid {
  pool: string;
  owner: string;
  name: string;
  sequence: string;
  terms: {
    task: Amount[];
    spend: Coin;
    max_tasks: string;
    expires_at: string | null;
    selector: Requirement[];
    min_tasks: string;
    max_per_offer: string;
  };
  deposit: Coin;
  demand: { tasks: string } | null;
}

export interface Devices {
  on: { device: number; tasks: string }[];
}

export interface Lease {
  provider: string;
  offer: string;
  tasks: string;
  devices: Devices | null;
}

export interface Allocation {
  pool: string;
  owner: string;
  name: string;
  sequence: string;
  task: Amount[];
  tasks: string;
  target: string;
  entitlement: string;
  limit: string;
  limit_resource: string;
  limit_group: string;
  lost_to: { owner: string; name: string; tie: boolean } | null;
  charge: Coin;
  machine_charge: Coin | null;
  floor_charge: Coin | null;
  spend: Coin;
  total_charged: Coin;
  leases: Lease[];
  lease_count: number;
}

export interface BidLease extends Lease {
  owner: string;
  bid: string;
}

export interface ResourceUse {
  resource: string;
  capacity: string;
  used: string;
  contested: boolean;
  price: string;
}

export interface KindUse {
  labels: Label[];
  offers: number;
  resources: ResourceUse[];
}

export interface Round {
  number: string;
  height: string;
  time: string;
  tasks: string;
  charged: Coin;
  resources: ResourceUse[];
  kinds: KindUse[];
  incomplete: boolean;
}

export interface Departure {
  pool: string;
  name: string;
  offer: boolean;
  reason: string;
  height: string;
  time: string;
  deposit: Coin | null;
  bond: Coin;
}

export interface Earnings {
  earnings: Coin[];
  refunds: Coin[];
}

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
