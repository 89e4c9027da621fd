package guard_test

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"time"

	msgv1 "cosmossdk.io/api/cosmos/msg/v1"
	sdkmath "cosmossdk.io/math"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/ed25519"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/cosmos/gogoproto/proto"
	protov2 "google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	fairshare "github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A filler makes messages of any type by reflection. It fills one with ordinary values, so that it is likely to be
// accepted, and then makes a few of them odd.
type filler struct {
	*chain
	*rand.Rand
	signer sdk.AccAddress
	depth  int
}

// A slot is one value in a message, under its field's name.
type slot struct {
	name  string
	value reflect.Value
}

func pick[T any](f filler, values ...T) T { return values[f.IntN(len(values))] }

func (f filler) message(url string) sdk.Msg {
	msg := f.fresh(url)
	for range pick(f, 0, 1, 1, 1, 2, 3) {
		slots := slotsOf(slot{"", reflect.ValueOf(msg).Elem()})
		f.makeOdd(pick(f, slots...))
	}
	f.sign(msg)
	return msg
}

func (f filler) fresh(url string) proto.Message {
	msg := must(f.App.AppCodec().InterfaceRegistry().Resolve(url))
	f.fill(slot{"", reflect.ValueOf(msg).Elem()})
	return msg
}

func fields(v reflect.Value) (slots []slot) {
	for i := range v.NumField() {
		if _, name, tagged := strings.Cut(v.Type().Field(i).Tag.Get("protobuf"), "name="); tagged {
			name, _, _ = strings.Cut(name, ",")
			slots = append(slots, slot{name, v.Field(i)})
		}
	}
	// A plan is refused if it has either of these.
	return slices.DeleteFunc(slots, func(s slot) bool { return s.name == "time" || s.name == "upgraded_client_state" })
}

// slotsOf returns a value and all that it holds, except what is packed in an Any.
func slotsOf(s slot) []slot {
	slots := []slot{s}
	switch v := s.value; {
	case v.Type() == reflect.TypeFor[*codectypes.Any]():
	case v.Kind() == reflect.Pointer && !v.IsNil():
		slots = slotsOf(slot{s.name, v.Elem()})
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			slots = append(slots, slotsOf(slot{s.name, v.Index(i)})...)
		}
	case v.Kind() == reflect.Struct && len(fields(v)) > 0:
		slots = nil
		for _, field := range fields(v) {
			slots = append(slots, slotsOf(field)...)
		}
	}
	return slots
}

// sign writes the signer where the message's descriptor says.
func (f filler) sign(msg proto.Message) {
	descriptor := must(f.App.AppCodec().InterfaceRegistry().FindDescriptorByName(protoreflect.FullName(proto.MessageName(msg))))
	names, _ := protov2.GetExtension(descriptor.Options(), msgv1.E_Signer).([]string)
	for _, field := range fields(reflect.ValueOf(msg).Elem()) {
		if !slices.Contains(names, field.name) {
			continue
		}
		switch value := field.value.Interface().(type) {
		case []banktypes.Input:
			for i := range value {
				value[i].Address = f.signer.String()
			}
		default:
			address := addressAs(field.name, f.signer)
			field.value.SetString(pick(f, address, address, address, address, strings.ToUpper(address)))
		}
	}
}

func addressAs(field string, address sdk.AccAddress) string {
	if strings.HasPrefix(field, "validator") {
		return sdk.ValAddress(address).String()
	}
	return address.String()
}

// ordinary returns values that any field of their type may take. Parameters are the present ones.
func (f filler) ordinary(name string) []any {
	ctx, half := f.Context(), sdkmath.LegacyNewDecWithPrec(5, 1)
	comet := f.App.GetConsensusParams(ctx)
	coin := pick(f, stake(2e6), stake(2e6), stake(2e6), weight(1000))
	coins := stakes(2e6) // Governance holds more than this.
	if strings.HasSuffix(name, "deposit") {
		coin, coins = weight(1000), stakes(1e7)
	}
	return []any{
		f.App.AccountKeeper.GetParams(ctx), f.App.BankKeeper.GetParams(ctx), must(f.App.DistrKeeper.Params.Get(ctx)), f.govParams(),
		must(f.App.SlashingKeeper.GetParams(ctx)), must(f.App.StakingKeeper.GetParams(ctx)), *comet.Block, *comet.Evidence, *comet.Validator, *comet.Abci,
		*comet.Authority, fairshare.DefaultParams(), pool("", "").Settings,
		fairshare.Resource{Name: "cpu"},
		fairshare.Amount{Resource: "cpu", Amount: 4},
		bid("", "", "").Terms,
		fairshare.Member{Address: f.bob.String(), Provider: true},
		fairshare.Group{Name: "job", Weight: 1},
		[]fairshare.Label{},
		[]fairshare.Price{},
		stakingtypes.NewCommissionRates(half, half, half), coin, coins, []sdk.Coin(coins), sdkmath.OneInt(), sdkmath.LegacyOneDec(),
		time.Second, f.Time().Add(pick(f, time.Hour, 380*day)),
	}
}

func (f filler) fill(s slot) {
	v := s.value
	if v.Type() == reflect.TypeFor[*codectypes.Any]() {
		v.Set(reflect.ValueOf(must(codectypes.NewAnyWithValue(f.packed(s.name)))))
		return
	}
	if kind := v.Kind(); kind == reflect.Struct || kind == reflect.Slice || v.Type() == reflect.TypeFor[time.Duration]() {
		for _, value := range f.ordinary(s.name) {
			if reflect.TypeOf(value) == v.Type() {
				v.Set(reflect.ValueOf(value))
				return
			}
		}
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.fill(slot{s.name, v.Elem()})
	case reflect.Struct:
		for _, field := range fields(v) {
			if field.value.Kind() != reflect.Pointer || f.IntN(8) > 0 {
				f.fill(field)
			}
		}
	case reflect.Slice:
		if v.Type().Elem().Kind() != reflect.String {
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
			f.fill(slot{s.name, v.Index(0)})
		}
	case reflect.String:
		v.SetString(f.text(s.name))
	case reflect.Int32, reflect.Int64:
		v.SetInt(map[string]int64{"height": f.Height() + 2, "creation_height": f.unbondedAt, "end_time": f.Time().Unix()}[s.name] + 1)
	case reflect.Uint32, reflect.Uint64:
		v.SetUint(1)
		if s.name == "proposal_id" {
			v.SetUint(must(f.App.GovKeeper.ProposalID.Peek(f.Context())) - 1)
		}
	default:
	}
}

func (f filler) text(name string) string {
	is := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(name, part) })
	}
	switch {
	case is("validator"):
		return sdk.ValAddress(pick(f, f.operator, f.operator, f.alice, f.Validators[len(f.Validators)-1]).Address).String()
	case is("to_address"):
		return apptest.NewAccount(fmt.Sprint(f.Uint64())).String()
	case is("address", "grantee", "recipient", "owner", "provider", "admin"):
		return pick(f, f.bob, f.bob, f.operator, f.alice).String()
	case is("pool"):
		return pick(f, "lab", "team") + f.signer.String()[5:10]
	case is("fields"):
		return pick(f, "", "", "", "round_duration,open", "provider", "weight")
	case is("denom"):
		return "uweight"
	case is("weight"):
		return "1"
	case is("msg"):
		return sdk.MsgTypeURL(&banktypes.MsgSend{})
	default:
		return pick(f, "job", "job", "job", "other")
	}
}

// packed returns something for an Any, by the name of its field.
func (f filler) packed(name string) proto.Message {
	registry := f.App.AppCodec().InterfaceRegistry()
	if f.depth++; f.depth > 2 && name == "allowance" {
		return &feegrant.BasicAllowance{}
	} else if f.depth > 2 && (name == "messages" || name == "msgs") {
		return pool(f.signer.String(), "nested")
	}
	switch name {
	case "messages":
		f.signer = governance
		return f.message(pick(f, messageTypes(f.chain)...))
	case "msgs":
		return f.message(pick(f, messageTypes(f.chain)...))
	case "pubkey", "new_pubkey":
		secret := fmt.Append(nil, f.Uint64())
		key := ed25519.GenPrivKeyFromSecret(secret).PubKey()
		return pick[proto.Message](f, key, key, key, secp256k1.GenPrivKeyFromSecret(secret).PubKey(), &ed25519.PubKey{Key: secret},
			must(registry.Resolve(pick(f, slices.Sorted(slices.Values(registry.ListImplementations("cosmos.crypto.PubKey")))...))))
	default:
		kind := map[string]string{
			"authorization": "cosmos.authz.v1beta1.Authorization", "allowance": "cosmos.feegrant.v1beta1.FeeAllowanceI",
			"content": "cosmos.gov.v1beta1.Content", "evidence": "cosmos.evidence.v1beta1.Evidence",
		}[name]
		urls := slices.Sorted(slices.Values(registry.ListImplementations(kind)))
		if len(urls) == 0 {
			panic("the search cannot fill the Any in a field named " + name)
		}
		return f.message(pick(f, urls...))
	}
}

var oddNumbers = []uint64{
	0, 1, 2, 7, 20, 100, 1000, 20_000, 50_000, 70_000, 999_999, 1e6, 5e6, 1e8, 1e9 - 999_999, 1e9, 1e10, 1e14, 1e15,
	math.MaxInt32, math.MaxUint32, math.MaxInt64, math.MaxUint64,
}

func (f filler) makeOdd(s slot) {
	number := pick(f, oddNumbers...)
	fraction := pick(f, "0", "0.000000000000000001", "0.1", "0.5", "0.9", "0.95", "0.999999999999999999", "1")
	amount := pick(f, sdkmath.NewIntFromUint64(number), sdkmath.NewIntFromUint64(number), vast(1).Amount, vast(2).Amount,
		sdkmath.NewIntFromBigInt(new(big.Int).Lsh(big.NewInt(1), pick[uint](f, 127, 255))))
	if whole, err := f.App.StakingKeeper.GetDelegatorBonded(f.Context(), f.signer); err == nil && f.IntN(3) == 0 {
		amount = whole
	}
	for _, value := range []any{
		amount, sdkmath.LegacyMustNewDecFromStr(fraction),
		pick(f, time.Nanosecond, 2*time.Millisecond, time.Second, time.Minute, time.Hour, 90*day, 366*day, math.MaxInt64, -1),
		pick(f, time.Unix(0, 0).UTC(), f.Time(), f.Time().Add(3*time.Second), time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC)),
	} {
		if reflect.TypeOf(value) == s.value.Type() {
			s.value.Set(reflect.ValueOf(value))
			return
		}
	}
	switch v := s.value; v.Kind() {
	case reflect.Bool:
		v.SetBool(!v.Bool())
	case reflect.Int32, reflect.Int64:
		v.SetInt(int64(number))
	case reflect.Uint32, reflect.Uint64:
		v.SetUint(number)
	case reflect.String:
		v.SetString(f.oddText(s, fraction))
	case reflect.Slice:
		if f.IntN(3) == 0 {
			v.SetZero()
			break
		}
		more := slot{s.name, reflect.New(v.Type().Elem()).Elem()}
		if f.fill(more); more.value.Kind() == reflect.String {
			f.makeOdd(more)
		}
		if !more.value.IsZero() {
			v.Set(reflect.Append(v, more.value))
		}
	default:
		f.fill(s)
	}
}

func (f filler) oddText(s slot, fraction string) string {
	_, notFraction := sdkmath.LegacyNewDecFromStr(s.value.String())
	switch {
	case notFraction == nil:
		return pick(f, fraction, fraction, fraction, "abc", "", "-1", "2")
	case s.name == "pub_key_types":
		return pick(f, "ed25519", "secp256k1", "ml_dsa_65", "secp256k1eth")
	case strings.Contains(s.name, "denom"):
		return pick(f, "stake", "uweight", "nothing")
	case strings.HasPrefix(s.value.String(), "fair") || s.name == "authority" || s.name == "proposal_cancel_dest":
		module := pick(f, slices.Sorted(maps.Keys(f.App.AccountKeeper.GetModulePermissions()))...)
		address := addressAs(s.name, pick(f, governance, authtypes.NewModuleAddress(module), f.signer, f.alice.Address, make(sdk.AccAddress, 255)))
		return pick(f, address, address, strings.ToUpper(address))
	default:
		return pick(f, "", "v0.1", "v0.2", "v0.3", "\x00\n", strings.Repeat("x", 255))
	}
}
