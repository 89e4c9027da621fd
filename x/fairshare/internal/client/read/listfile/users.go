package listfile

import (
	"fmt"
	"strings"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

// UsersShape says how to write a file of users.
const UsersShape = `give each tenant a line such as "alice: [ann, ben]"`

// Users reads YAML that gives each tenant a list of Unix users, or their names with commas or spaces between them.
// It refuses a file without tenants, which is what one that is being rewritten looks like.
func Users(name, text string) (map[string][]string, error) {
	documents, err := parseYAML(name, text)
	if err != nil {
		return nil, bound.Error(err)
	}
	if len(documents) == 0 || documents[0].shape != object || len(documents[0].children) == 0 {
		return nil, fmt.Errorf("%s names no tenant; %s", name, UsersShape)
	}
	if tenants := len(documents[0].children); tenants > bound.Tenants {
		return nil, fmt.Errorf("%s has %d tenants, and the limit is %d; list fewer", name, tenants, bound.Tenants)
	}
	users, lines, count := map[string][]string{}, map[string]int{}, 0
	for _, tenant := range documents[0].children {
		at := Place{name, tenant.line}
		if first, repeated := lines[tenant.key]; repeated {
			return nil, at.errorf("tenant %.80q is already defined on line %d; list all its users there", tenant.key, first)
		}
		list, err := userNames(tenant, bound.Users-count)
		if err != nil {
			return nil, at.errorf("%w", err)
		}
		users[tenant.key], lines[tenant.key], count = list, tenant.line, count+len(list)
	}
	return users, nil
}

// userNames returns a tenant's users, of which there may be at most room.
func userNames(tenant value, room int) (names []string, _ error) {
	if err := checkCell(tenant.key); err != nil {
		return nil, err
	}
	for _, item := range tenant.children {
		if tenant.shape == object || item.shape != scalar {
			return nil, fmt.Errorf("tenant %.80q has no list of names; %s", tenant.key, UsersShape)
		}
		if item.text != "" {
			names = append(names, item.text)
		}
	}
	for name := range strings.FieldsSeq(strings.ReplaceAll(tenant.text, ",", " ")) {
		if names = append(names, name); len(names) > room {
			break
		}
	}
	if len(names) > room {
		return nil, fmt.Errorf("with those of tenant %.80q the file has more than %d users; list fewer", tenant.key, bound.Users)
	}
	return names, nil
}
