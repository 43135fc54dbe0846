// Package sentence defines the row that arcmill writes: one parsed sentence.
//
// Words count from 1 and the root is 0. Character offsets count code points, and ends are exclusive.
package sentence

// Sentence is one row of the output. Source, DocID and Index together are unique.
type Sentence struct {
	Source string `json:"source" parquet:"source,dict"`
	DocID  string `json:"doc_id" parquet:"doc_id,dict"`
	// Index counts the sentences of a document from 0.
	Index int64 `json:"sent_index" parquet:"sent_index"`
	// KafkaPartition and KafkaOffset are nil for files.
	KafkaPartition *int32 `json:"kafka_partition" parquet:"kafka_partition"`
	KafkaOffset    *int64 `json:"kafka_offset" parquet:"kafka_offset"`
	// Text is exactly the slice [CharStart, CharEnd) of the decoded document.
	Text      string  `json:"text" parquet:"text"`
	CharStart int64   `json:"char_start" parquet:"char_start"`
	CharEnd   int64   `json:"char_end" parquet:"char_end"`
	Status    Status  `json:"status" parquet:"status,dict"`
	Tokens    []Token `json:"tokens" parquet:"tokens,list"`
	Arcs      []Arc   `json:"arcs" parquet:"arcs,list"`
	Traces    []Trace `json:"traces" parquet:"traces,list"`
	// Entities are in the order of the text, and do not overlap. A model that has not learned them finds none.
	Entities []Entity `json:"entities" parquet:"entities,list"`
	// Mentions and Quotes are in the order of their starts, and may nest. A model without a linker finds none.
	Mentions []Mention `json:"mentions" parquet:"mentions,list"`
	Quotes   []Quote   `json:"quotes" parquet:"quotes,list"`
	// StartsParagraph marks the first sentence of a paragraph.
	StartsParagraph bool `json:"starts_paragraph" parquet:"starts_paragraph"`
	// StartsPassage marks the first sentence of a stretch that is linked as a whole: a document, or a cut of a long one.
	StartsPassage bool `json:"starts_passage" parquet:"starts_passage"`
	// Date is the day on which the record was written, as 2024-03-05, or nil.
	Date *string `json:"date" parquet:"date,dict"`
	// Meta holds the record's own fields that the run was asked to keep.
	Meta Meta `json:"meta,omitempty" parquet:"-"`
}

// Status says how far a row can be trusted.
type Status string

// The statuses of a row.
const (
	// OK is an ordinary sentence.
	OK Status = "ok"
	// Split is a piece of an over-long sentence.
	Split Status = "split"
	// Repaired means that a model that parses with traces in the text made a trace the root,
	// so the other top words were attached to the first.
	Repaired Status = "repaired"
	// Foreign means that the sentence is clearly not in the model's language. It is still parsed.
	Foreign Status = "foreign"
)

// Token is one syntactic word. A tag that the model does not give is empty.
type Token struct {
	Form  string `json:"form" parquet:"form,dict"`
	Lemma string `json:"lemma" parquet:"lemma,dict"`
	UPOS  string `json:"upos" parquet:"upos,dict"`
	XPOS  string `json:"xpos" parquet:"xpos,dict"`
	Feats string `json:"feats" parquet:"feats,dict"`
	// Head and Deprel are the basic tree.
	Head   int32  `json:"head" parquet:"head"`
	Deprel string `json:"deprel" parquet:"deprel,dict"`
	// CharStart and CharEnd are offsets into the sentence's Text.
	CharStart int32 `json:"char_start" parquet:"char_start"`
	CharEnd   int32 `json:"char_end" parquet:"char_end"`
	// ContinuesToken marks the later words of a multi-word token, such as "n't" in "don't".
	ContinuesToken bool `json:"continues_token" parquet:"continues_token"`
}

// Arc is one labelled edge of the graph.
type Arc struct {
	Head      int32  `json:"head" parquet:"head"`
	Dependent int32  `json:"dependent" parquet:"dependent"`
	Label     string `json:"label" parquet:"label,dict"`
	Origin    Origin `json:"origin" parquet:"origin,dict"`
	// Confidence lies between 0 and 1.
	Confidence float32 `json:"confidence" parquet:"confidence"`
}

// Origin names the stage that found an arc.
type Origin string

// The origins of an arc.
const (
	// FromParser marks the graph of the treebank's scheme.
	FromParser Origin = "parser"
	// FromTrace marks a further link that antecedent recovery found.
	FromTrace Origin = "trace"
)

// Trace is a gap: a place where a phrase is understood but not written.
type Trace struct {
	// Type is the name that Dienes and Dubey (2003) give it, such as "WH-NP".
	Type string `json:"type" parquet:"type,dict"`
	// Position is the number of words before the gap.
	Position int32 `json:"position" parquet:"position"`
	// Governor is the word whose argument is missing.
	Governor int32 `json:"governor" parquet:"governor"`
	// The antecedent is the words [AntecedentStart, AntecedentEnd), counted from 0.
	// It is empty when it is itself a trace, and nil when there is none.
	AntecedentStart *int32 `json:"antecedent_start" parquet:"antecedent_start"`
	AntecedentEnd   *int32 `json:"antecedent_end" parquet:"antecedent_end"`
	// Referent is the overt word that the gap stands for, or nil.
	Referent *int32 `json:"referent" parquet:"referent"`
}

// Entity is a name, a date, a sum of money or a percentage.
type Entity struct {
	// Type is PER, ORG, LOC, DATE, MONEY or PERCENT in the built-in models.
	Type string `json:"type" parquet:"type,dict"`
	// The entity is the words [Start, End), counted from 0.
	Start int32 `json:"start" parquet:"start"`
	End   int32 `json:"end" parquet:"end"`
	// Head is the entity's highest word in the tree, counted from 1.
	Head int32 `json:"head" parquet:"head"`
	// Text is the entity as the sentence writes it.
	Text string `json:"text" parquet:"text"`
	// Value is a DATE as 2024-03-05, 2024-03 or 2024, MONEY as "USD 2500000", and a PERCENT as -2.3.
	// It is nil for other types, and in doubt.
	Value *string `json:"value" parquet:"value,dict"`
}

// Mention is a phrase that names something which the document names more than once.
type Mention struct {
	// The mention is the words [Start, End), counted from 0.
	Start int32 `json:"start" parquet:"start"`
	End   int32 `json:"end" parquet:"end"`
	// Head is the mention's highest word in the tree, counted from 1.
	Head int32 `json:"head" parquet:"head"`
	// Chain is a number that all mentions of one thing share within a document.
	Chain int64 `json:"chain" parquet:"chain"`
	// Referent is the chain's fullest name, or else its best description. It is nil if the chain has only pronouns, and in doubt.
	Referent *string `json:"referent" parquet:"referent,dict"`
	// Confidence is the probability that the mention belongs to its chain.
	Confidence float32 `json:"confidence" parquet:"confidence"`
}

// Quote is the words of a sentence that someone is quoted as saying, also where the marks are in other sentences.
type Quote struct {
	// The quote is the words [Start, End), counted from 0.
	Start int32 `json:"start" parquet:"start"`
	End   int32 `json:"end" parquet:"end"`
	// Speaker names who says them, as a mention's Referent does. It is nil in doubt.
	Speaker *string `json:"speaker" parquet:"speaker,dict"`
}
