package nodeconfig

import (
	"path/filepath"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/syndtr/goleveldb/leveldb/filter"
	"github.com/syndtr/goleveldb/leveldb/opt"
)

// OpenDB opens the app's database in a home. A large round writes more than goleveldb's default buffer holds, and
// the indexes of its tables outgrow the default cache, so both are raised. Even an idle node fills the cache and two
// buffers, and Go's collector doubles that.
func OpenDB(home string, backend dbm.BackendType) (dbm.DB, error) {
	const name = "application"
	folder := filepath.Join(home, "data")
	if backend != dbm.GoLevelDBBackend {
		return dbm.NewDB(name, backend, folder)
	}
	return dbm.NewGoLevelDBWithOpts(name, folder, &opt.Options{
		Filter:             filter.NewBloomFilter(10),
		BlockCacheCapacity: 48 * opt.MiB,
		WriteBuffer:        16 * opt.MiB,
	})
}
