package fairshare

import (
	"regexp"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"
)

// AutoCLIOptions describes the module's services to clients that build their commands by reflection. Those take
// amounts in stored units, as JSON.
//
// A chain's own binary gets GetTxCmd and GetQueryCmd instead, which read "cpu=500m,memory=4Gi". They cover both
// services, so EnhanceCustomCommand stays off and AutoCLI adds nothing to them.
func (AppModule) AutoCLIOptions() *autocliv1.ModuleOptions {
	return &autocliv1.ModuleOptions{Query: queryOptions(), Tx: txOptions()}
}

func queryOptions() *autocliv1.ServiceCommandDescriptor {
	return &autocliv1.ServiceCommandDescriptor{
		Service: "fairshare.v1.Query",
		RpcCommandOptions: []*autocliv1.RpcCommandOptions{
			rpc("Params", "params", "Show the bonds and limits"),
			rpc("Pools", "pools", "List the pools"),
			rpc("Pool", "pool <pool>", "Show a pool"),
			rpc("Members", "members <pool>", "List a pool's members"),
			rpc("Groups", "groups <pool>", "List a pool's groups"),
			rpc("Shares", "shares <pool>", "List where a pool's groups and tenants stand"),
			rpc("Offers", "offers <pool>", "List a pool's offers"),
			rpc("Offer", "offer <pool> <provider> <name>", "Show an offer"),
			rpc("Bids", "bids <pool>", "List a pool's bids"),
			rpc("Bid", "bid <pool> <owner> <name>", "Show a bid"),
			rpc("BidsByOwner", "bids-by-owner <owner>", "List an account's bids in all pools"),
			rpc("Allocations", "allocations <pool>", "List what a pool's bids got in its last round"),
			rpc("Allocation", "allocation <pool> <owner> <name>", "Show what a bid got in the last round"),
			rpc("AllocationsByOwner", "allocations-by-owner <owner>", "List what an account's bids got in all pools"),
			rpc("Leases", "leases <pool>", "List the leases of a pool's last round"),
			rpc("Rounds", "rounds <pool>", "List a pool's recent rounds"),
			rpc("Round", "round <pool> [number]", "Show a round, by default the last"),
			rpc("Usage", "usage <pool>", "List what a pool's tenants leased and paid, day by day"),
			rpc("Statement", "statement <pool>", "List what a pool's offers let and earned, day by day"),
			rpc("Departures", "departures <address>", "List an account's bids and offers that went in the last week"),
			rpc("Earnings", "earnings <address>", "Show what an account can collect"),
			{RpcMethod: "Records", Skip: true}, // Raw store entries mean nothing without the module's code.
		},
	}
}

func txOptions() *autocliv1.ServiceCommandDescriptor {
	updateParams := rpc("UpdateParams", "update-params <params>", "Propose new parameters to governance")
	updateParams.GovProposal = true
	return &autocliv1.ServiceCommandDescriptor{
		Service: "fairshare.v1.Msg",
		RpcCommandOptions: []*autocliv1.RpcCommandOptions{
			rpc("CreatePool", "create-pool <name>", "Create a pool"),
			rpc("UpdatePool", "update-pool <pool> <settings>", "Replace a pool's settings"),
			rpc("PausePool", "pause-pool <pool>", "Stop a pool's rounds"),
			rpc("ResumePool", "resume-pool <pool>", "Restart a paused pool"),
			rpc("TransferPool", "transfer-pool <pool> <new_admin>", "Hand a pool to a new admin"),
			rpc("ClosePool", "close-pool <pool>", "Close a pool and refund everything in it"),
			rpc("SetMember", "set-member <pool> <member>", "Admit an account, or replace its roles and weight"),
			rpc("RemoveMember", "remove-member <pool> <address>", "End an account's admission"),
			rpc("SetGroup", "set-group <pool> <group>", "Create a group, or replace its weight, parent and limit"),
			rpc("RemoveGroup", "remove-group <pool> <name>", "Remove an empty group"),
			rpc("RemoveOffer", "remove-offer <pool> <provider> <name>", "Remove an offer from your pool"),
			rpc("RemoveBid", "remove-bid <pool> <owner> <name>", "Remove a bid from your pool"),
			rpc("PlaceOffer", "offer <pool> <name>", "Offer a machine, or replace an offer's terms"),
			rpc("RenewOffer", "renew-offer <pool> <name> <expires_at>", "Set the expiry of your offer"),
			rpc("WithdrawOffer", "withdraw-offer <pool> <name>", "Withdraw your offer"),
			rpc("PlaceBid", "bid <pool> <name> <terms>", "Bid for tasks, or replace a bid's terms"),
			rpc("FundBid", "fund-bid <pool> <name> <amount>", "Add to the deposit of your bid"),
			rpc("SetDemand", "set-demand <pool> <name>", "Set how many tasks your bid wants now"),
			rpc("CancelBid", "cancel-bid <pool> <name>", "Cancel your bid"),
			rpc("Collect", "collect [denom]", "Collect your earnings"),
			updateParams,
		},
	}
}

var argument = regexp.MustCompile(`([<\[])(\w+)`)

// rpc describes one command. Its usage line names the request's fields that are arguments: <required> or [optional].
func rpc(method, use, short string) *autocliv1.RpcCommandOptions {
	options := &autocliv1.RpcCommandOptions{RpcMethod: method, Use: use, Short: short}
	for _, match := range argument.FindAllStringSubmatch(use, -1) {
		options.PositionalArgs = append(options.PositionalArgs,
			&autocliv1.PositionalArgDescriptor{ProtoField: match[2], Optional: match[1] == "["})
	}
	return options
}
