package allocate_test

import (
	"fmt"
	"log"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

func ExampleSolve() {
	result, err := allocate.Solve(allocate.Problem{
		Capacity: []uint64{9, 18}, // CPUs and GB
		Claims: []allocate.Claim{
			{Task: []uint64{1, 4}, Weight: 1},
			{Task: []uint64{3, 1}, Weight: 1},
		},
	}, allocate.PDRF)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Tasks)
	// Output: [3 2]
}
