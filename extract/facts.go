package extract

import (
	"math"
	"slices"
	"sync"

	"github.com/arcmill/arcmill/sentence"
)

// Fact is one statement that a sentence makes.
//
// Subject, Relation and Object read as a clause: "The bridge", "was built by", "a local firm".
// Who did what to whom is in the roles of the Arguments, which are the same for an active and a passive.
type Fact struct {
	Subject string `json:"subject" parquet:"subject"`
	// Relation is the verb with its auxiliaries, negation and particle, and with Object's preposition.
	// An apposition, or a participle before its noun, gets "is" or "are".
	Relation string `json:"relation" parquet:"relation,dict"`
	// Object is the direct object or complement, or else the chief prepositional phrase. It is nil when there is none.
	Object *string `json:"object" parquet:"object"`
	// Lemma is the verb's, in lower case and without its particle. It is "be" for a copula or an apposition.
	Lemma string `json:"lemma" parquet:"lemma,dict"`
	// Arguments holds Subject, then Object, then the others in the order of the text.
	Arguments []Argument `json:"arguments" parquet:"arguments,list"`
	// Negated says that the sentence denies the statement.
	Negated bool `json:"negated" parquet:"negated"`
	Mood    Mood `json:"mood" parquet:"mood,dict"`
	// Confidence lies between 0 and 1. It ranks facts, and is not a calibrated probability.
	Confidence float32 `json:"confidence" parquet:"confidence"`
	// Word is the number of the verb or copula, or of an apposition's describing noun.
	Word int32 `json:"word" parquet:"word"`
	// Speaker names who says or claims it. It is nil for the text's own voice, and in doubt.
	Speaker *string `json:"speaker" parquet:"speaker,dict"`
	// Tense is nil where the clause does not say, as for "may sell", a command or an apposition.
	Tense *Tense `json:"tense" parquet:"tense,dict"`
}

// Argument is a phrase that takes part in a fact.
type Argument struct {
	// Role is "subject", "object", "recipient", "complement", "time", "place" or "modifier",
	// or else the preposition or conjunction that introduces the phrase, such as "in" or "because".
	// The agent of a passive is the "subject", and the passive's own subject is the "object".
	Role string `json:"role" parquet:"role,dict"`
	// Text is the phrase, without the words that Role repeats.
	Text string `json:"text" parquet:"text"`
	// Head is the number of the phrase's main word. It is 0 for a subject that is not written:
	// the "you" of a command, and the "(unstated)" of "Ordered the fish".
	Head int32 `json:"head" parquet:"head"`
	// Entity is the type of the entity that the phrase names, or empty.
	Entity string `json:"entity" parquet:"entity,dict"`
	// Referent is what a pronoun, short name or definite phrase stands for, or nil.
	Referent *string `json:"referent" parquet:"referent,dict"`
	// Value is that of the phrase's date, sum of money or percentage, or nil.
	Value *string `json:"value" parquet:"value,dict"`
	// CharStart and CharEnd are the phrase's place in the sentence's text, in code points. Both are 0 if Head is.
	CharStart int32 `json:"char_start" parquet:"char_start"`
	CharEnd   int32 `json:"char_end" parquet:"char_end"`
	// Gloss is Text with what the pronouns, short names and dates within it stand for: "her [Maria Lopez] van".
	// It is nil if the fact says all that already.
	Gloss *string `json:"gloss" parquet:"gloss"`
}

// Tense is the time that a fact speaks of, seen from its sentence.
type Tense string

// The tenses of a fact.
const (
	Past    Tense = "past"    // She sold it. She has sold it.
	Present Tense = "present" // She sells it. She has been selling it.
	Future  Tense = "future"  // She will sell it. She is going to sell it. She sells it tomorrow.
)

// Mood says whether the writer vouches for a statement, or else why not.
type Mood string

// The moods of a fact. Where several apply, the one that is marked nearest to the verb wins.
const (
	Asserted    Mood = "asserted"    // She sold it. She will sell it.
	Possible    Mood = "possible"    // She may sell it. She put off selling it. She sold or kept it.
	Conditional Mood = "conditional" // If she sells it, she will move. She would sell it.
	Intended    Mood = "intended"    // She plans to sell it.
	Reported    Mood = "reported"    // They say that she sold it.
	Asked       Mood = "asked"       // Did she sell it?
	Ordered     Mood = "ordered"     // Sell it. She must sell it.
)

// The roles that are not words of the sentence.
const (
	subjectRole    = "subject"
	objectRole     = "object"
	recipientRole  = "recipient"
	complementRole = "complement"
	timeRole       = "time"
	placeRole      = "place"
	modifierRole   = "modifier"
)

// RulesVersion rises whenever a release changes what [Facts] or a [Pattern] gives for the same row.
// Answers of two versions should not be mixed.
const RulesVersion = 2

// Facts returns the statements that a row makes with its verbs, participles, copulas and appositions, in the order of their words.
//
// A row that fails [IsEnglish] gives none, and neither does one whose labels are not those of Universal Dependencies.
// It fails only for a row that refers to words that it lacks, or whose heads are not a tree.
func Facts(row *sentence.Sentence) ([]Fact, error) {
	if err := checkRow(row); err != nil || !IsEnglish(row) {
		return nil, err
	}
	r := readers.Get().(*reader)
	defer readers.Put(r)
	if err := r.read(row); err != nil {
		return nil, err
	}
	r.facts = r.facts[:0]
	r.findNotes()
	for w := int32(1); int(w) < len(r.words); w++ {
		r.addApposition(w)
		r.addAttribute(w)
		r.addOuterCopula(w)
		r.addClause(w)
	}
	if len(r.facts) == 0 {
		return nil, nil
	}
	return slices.Clone(r.facts), nil
}

// FactColumns returns the columns of a row that Facts reads, such as "text" and "arcs.label". The others may be left empty.
func FactColumns() []string {
	return []string{
		"text", "status", "tokens.form", "tokens.lemma", "tokens.upos", "tokens.xpos", "tokens.feats", "tokens.head", "tokens.deprel",
		"tokens.char_start", "tokens.char_end", "arcs.head", "arcs.dependent", "arcs.label", "arcs.confidence",
		"entities.type", "entities.start", "entities.end", "entities.head", "entities.value",
		"mentions.start", "mentions.end", "mentions.head", "mentions.referent", "quotes",
	}
}

// reader finds the facts of one sentence after another.
type reader struct {
	tree
	// further holds the graph's arcs that the tree lacks, of either origin.
	further graph
	// sureness is the confidence of each word's arc in the tree.
	sureness []float32
	// clauses is indexed by the word that heads the clause.
	clauses []clause
	// dateline is the dash after an opening such as "LIMA (Wire) -", and respectively the first such word. Most sentences have 0.
	dateline, respectively int32
	gaps                   []gap
	notes                  []note
	facts                  []Fact
	// slots is room for the arguments of the clause at hand.
	slots []slot

	arguments block[Argument]
	objects   block[string]
	tenses    block[Tense]
}

// block hands out the small pieces of memory that facts keep, from one allocation for several facts. It gives no piece twice.
type block[T any] []T

func (b *block[T]) take(n int) []T {
	if len(*b) < n {
		*b = make([]T, max(n, 32))
	}
	piece := (*b)[:n:n]
	*b = (*b)[n:]
	return piece
}

var readers = sync.Pool{New: func() any { return new(reader) }}

// unconfirmed is the confidence of a tree's arc that the graph does not repeat, as that of a relative pronoun.
const unconfirmed = 0.6

// read finds the clauses of a row that passed checkRow.
func (r *reader) read(row *sentence.Sentence) error {
	if err := r.fill(row); err != nil {
		return err
	}
	r.clauses, r.sureness, r.further.arcs = zeroed(r.clauses, len(r.words)), zeroed(r.sureness, len(r.words)), r.further.arcs[:0]
	for w := range r.sureness {
		r.sureness[w] = unconfirmed
	}
	for i := range row.Arcs {
		if arc := &row.Arcs[i]; arc.Head == r.head(arc.Dependent) {
			r.sureness[arc.Dependent] = arc.Confidence
		} else if arc.Head != arc.Dependent {
			r.further.arcs = append(r.further.arcs, edge{arc.Head, arc.Dependent, arc.Label, arc.Confidence})
		}
	}
	r.further.index(len(row.Tokens))
	r.dateline, r.respectively = r.findDateline(), r.find("respectively")
	r.findParticles()
	r.findClauses()
	return nil
}

// add completes a fact from its arguments, of which the second is its object if hasObject is set.
func (r *reader) add(fact Fact, tense Tense, hasObject bool) {
	fact.Mood, fact.Speaker = r.attributed(fact.Word, fact.Mood)
	r.gloss(fact.Arguments)
	if tense != "" {
		fact.Tense = &r.tenses.take(1)[0]
		*fact.Tense = tense
	}
	fact.Subject = fact.Arguments[0].Text
	if hasObject {
		fact.Object = &r.objects.take(1)[0]
		*fact.Object = fact.Arguments[1].Text
	}
	fact.Confidence = float32(math.Round(1000*float64(min(1, max(0, fact.Confidence))))) / 1000
	r.facts = append(r.facts, fact)
}
