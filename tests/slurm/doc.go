// Package slurm runs the provider's agent between a real chain and a real Slurm cluster. The tests need Linux, root
// and Slurm's packages, and skip unless FAIRSHARE_SLURM is set, as "make test-slurm" does.
package slurm
