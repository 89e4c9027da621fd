package types

import errorsmod "cosmossdk.io/errors"

// The module's errors. Their codes never change.
var (
	ErrInvalidName     = errorsmod.Register(ModuleName, 2, "invalid name")
	ErrInvalidPool     = errorsmod.Register(ModuleName, 3, "invalid pool")
	ErrInvalidResource = errorsmod.Register(ModuleName, 4, "invalid resource")
	ErrInvalidOffer    = errorsmod.Register(ModuleName, 5, "invalid offer")
	ErrInvalidBid      = errorsmod.Register(ModuleName, 6, "invalid bid")
	ErrInvalidMember   = errorsmod.Register(ModuleName, 7, "invalid member")
	ErrInvalidParams   = errorsmod.Register(ModuleName, 8, "invalid parameters")
	ErrInvalidExpiry   = errorsmod.Register(ModuleName, 9, "invalid expiry")
	ErrInvalidAmount   = errorsmod.Register(ModuleName, 10, "invalid amount")
	ErrWrongDenom      = errorsmod.Register(ModuleName, 11, "wrong denom")
	ErrDepositTooLow   = errorsmod.Register(ModuleName, 12, "deposit too low")
	ErrNotFound        = errorsmod.Register(ModuleName, 13, "not found")
	ErrPoolExists      = errorsmod.Register(ModuleName, 14, "pool exists")
	ErrPoolStatus      = errorsmod.Register(ModuleName, 15, "wrong pool status")
	ErrNotAdmin        = errorsmod.Register(ModuleName, 16, "not the pool's admin")
	ErrNotAdmitted     = errorsmod.Register(ModuleName, 17, "not admitted")
	ErrLimitReached    = errorsmod.Register(ModuleName, 18, "limit reached")
	ErrNothingOwed     = errorsmod.Register(ModuleName, 19, "nothing to collect")
	ErrInvalidLabel    = errorsmod.Register(ModuleName, 20, "invalid label")
	ErrInvalidGroup    = errorsmod.Register(ModuleName, 21, "invalid group")
	ErrBidCommitted    = errorsmod.Register(ModuleName, 22, "bid is committed")
)
