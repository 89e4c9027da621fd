package state

import (
	"context"
	"slices"

	"cosmossdk.io/collections"
)

// LinesPerPage is the size of a sheet's pages.
const LinesPerPage = 128

// sheetKey is a pool, a sheet's last day and the key of a page's last line.
type sheetKey = collections.Triple[string, int64, []byte]

func sheetPrefix(pool string, last Day) sheetKey {
	return collections.TripleSuperPrefix[string, int64, []byte](pool, int64(last))
}

// GetSheet loads the sheet that ends on a day. It has no lines if there is none.
func (s Store) GetSheet(ctx context.Context, pool string, last Day) (Sheet, error) {
	sheet := Sheet{Last: last}
	count, err := s.SheetPages(ctx, pool, last)
	if err != nil || count == 0 {
		return sheet, err
	}
	all := SheetPage{Lines: make([]Line, 0, count*LinesPerPage)}
	err = readPages(ctx, s, s.sheetPages, sheetPrefix(pool, last), &sheet.stored, all.Unmarshal)
	sheet.Days, sheet.Lines = all.Days, all.Lines
	return sheet, err
}

// SheetPages returns the number of pages in the sheet that ends on a day.
func (s Store) SheetPages(ctx context.Context, pool string, last Day) (int, error) {
	count, _, err := Find(ctx, s.sheetSizes, collections.Join(int64(last), pool))
	return int(count), err
}

// PutSheet stores a new sheet, or one that GetSheet returned and that has grown since.
func (s Store) PutSheet(ctx context.Context, pool string, sheet Sheet) error {
	var set pages
	for lines := range slices.Chunk(sheet.Lines, LinesPerPage) {
		key := collections.Join3(pool, int64(sheet.Last), lines[len(lines)-1].Key())
		if err := addPage(&set, s.sheetPages, key, &SheetPage{Days: sheet.Days, Lines: lines}); err != nil {
			return err
		}
	}
	if err := s.replacePages(ctx, sheet.stored, set); err != nil {
		return err
	}
	return addToCount(ctx, s.sheetSizes, collections.Join(int64(sheet.Last), pool), len(set)-len(sheet.stored))
}

// Post adds sheets to a pool's ledger.
func (s Store) Post(ctx context.Context, pool string, sheets []Sheet) error {
	for _, more := range sheets {
		sheet, err := s.GetSheet(ctx, pool, more.Last)
		if err != nil {
			return err
		}
		if err := s.PutSheet(ctx, pool, sheet.Plus(more)); err != nil {
			return err
		}
	}
	return nil
}

// GetLedger loads all of a pool's sheets, oldest first.
func (s Store) GetLedger(ctx context.Context, pool string) ([]Sheet, error) {
	var sheets []Sheet
	err := s.sheetPages.Walk(ctx, collections.NewPrefixedTripleRange[string, int64, []byte](pool), func(key sheetKey, page SheetPage) (bool, error) {
		if last := Day(key.K2()); len(sheets) == 0 || sheets[len(sheets)-1].Last != last {
			sheets = append(sheets, Sheet{Last: last, Days: page.Days})
		}
		sheet := &sheets[len(sheets)-1]
		sheet.Lines = append(sheet.Lines, page.Lines...)
		return false, nil
	})
	return sheets, err
}

// NextSheet returns the first sheet that ends on a day or later, without its lines. Its Days is 0 if there is none.
func (s Store) NextSheet(ctx context.Context, pool string, day Day) (sheet Sheet, err error) {
	from := new(collections.Range[sheetKey]).Prefix(collections.TriplePrefix[string, int64, []byte](pool)).StartInclusive(sheetPrefix(pool, day))
	err = s.sheetPages.Walk(ctx, from, func(key sheetKey, page SheetPage) (bool, error) {
		sheet = Sheet{Last: Day(key.K2()), Days: page.Days}
		return true, nil
	})
	return sheet, err
}

// WalkLines visits the lines of the sheet that ends on a day, from a key on, until visit returns false.
func (s Store) WalkLines(ctx context.Context, pool string, last Day, from []byte, visit func(*Line) (more bool)) error {
	rest := new(collections.Range[sheetKey]).Prefix(sheetPrefix(pool, last)).StartInclusive(collections.Join3(pool, int64(last), from))
	return s.sheetPages.Walk(ctx, rest, func(_ sheetKey, page SheetPage) (bool, error) {
		return !Sheet{Lines: page.Lines}.WalkLines(from, visit), nil
	})
}

// PruneLedgers removes at most limit pages of the sheets that end before a day, in all pools.
func (s Store) PruneLedgers(ctx context.Context, keptFrom Day, limit int) error {
	old, err := FirstKeys(ctx, s.sheetSizes, collections.NewPrefixUntilPairRange[int64, string](int64(keptFrom-1)), limit)
	for _, key := range old {
		removed, err := s.removeSheetPages(ctx, collections.NewSuperPrefixedTripleRange[string, int64, []byte](key.K2(), key.K1()), limit)
		if limit -= removed; err != nil || limit == 0 {
			return err
		}
	}
	return err
}

// DrainLedger removes at most limit pages of a pool's ledger, and returns how many went.
func (s Store) DrainLedger(ctx context.Context, pool string, limit int) (int, error) {
	return s.removeSheetPages(ctx, collections.NewPrefixedTripleRange[string, int64, []byte](pool), limit)
}

// removeSheetPages removes from the front, which leaves the pages that the remaining lines would be written as.
func (s Store) removeSheetPages(ctx context.Context, r collections.Ranger[sheetKey], limit int) (int, error) {
	keys, err := FirstKeys(ctx, s.sheetPages, r, limit)
	for _, key := range keys {
		if err := s.sheetPages.Remove(ctx, key); err != nil {
			return 0, err
		}
		if err := addToCount(ctx, s.sheetSizes, collections.Join(key.K2(), key.K1()), -1); err != nil {
			return 0, err
		}
	}
	return len(keys), err
}
