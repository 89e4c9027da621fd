package app

import (
	"errors"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/syndtr/goleveldb/leveldb"
)

// keepEmptyValues makes db tell an empty value from an absent key. The released goleveldb reads an empty value
// back as nil, which cosmos-db reports as absent. IAVL stores the root of an empty tree as one, so without this
// queries fail with "version does not exist" and a restart panics. Other chains replace goleveldb in go.mod,
// which rules out go install.
func keepEmptyValues(db dbm.DB) dbm.DB {
	if level, ok := db.(*dbm.GoLevelDB); ok {
		return levelDB{level}
	}
	return db
}

type levelDB struct{ *dbm.GoLevelDB }

func (db levelDB) Get(key []byte) ([]byte, error) {
	value, err := db.DB().Get(key, nil)
	switch {
	case errors.Is(err, leveldb.ErrNotFound):
		return nil, nil
	case err != nil:
		return nil, err
	case value == nil:
		return []byte{}, nil
	}
	return value, nil
}

func (db levelDB) Has(key []byte) (bool, error) {
	return db.DB().Has(key, nil)
}

// NewBatchWithSize ignores the size. IAVL asks for 100 KB for every store in every block, and mostly writes a few bytes.
func (db levelDB) NewBatchWithSize(int) dbm.Batch { return db.NewBatch() }
