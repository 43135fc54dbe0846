// Package output writes to a partition, by the protocol that commits each sentence once. Package ledger has the terms.
//
// A source reads its position from the Table, and takes a Claim on the next number of its stream. It puts a Mark on each
// batch, which says what input the batch covers. The sink gathers batches in a Draft, and publishes that under the claimed
// number, which fails if the number is taken. So of two writers that start from the same place only one can commit,
// and there are no locks to go stale.
package output
