// Package ledger knows how an output folder is stored, and what its parts say together. It changes no folder:
// package output writes them, and package reading hands out their rows.
//
//	parsed/model=ID/                        a partition: the rows of one model
//	    part-g00000-s00002-00000007.parquet part 7 of the stream of shard 2, in the first sharding (generation)
//	    part-news-p00003-00000041.parquet   part 41 of the stream of Kafka partition 3 of the topic news
//	    _rejects/                           copies of the parts' rejected records
//	    _arcmill/                           records: small JSON files that are written once
//	    _SUCCESS                            there while the parts cover all the input of the last run
//
// A stream is a sequence of numbered parts with one writer at a time. Each part says which input it covers: a range of
// Kafka offsets, or spans of files. The Ledger adds these up. That tells a writer where to go on, and tells a reader
// whether anything is missing or there twice. There is no other checkpoint.
//
// Users may delete old parts from Kafka by their age, and those made from them. Such parts have expired. A stream that
// starts late for that reason is sound, but one with a hole is not.
package ledger
