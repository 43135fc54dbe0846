package extract

import "strings"

// This file holds the English words that the rules know. They are in lower case, and are lemmas unless they never inflect.

type wordSet map[string]bool

// setOf reads a list with spaces between its entries, and underscores within them.
func setOf(words string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(words) {
		set[strings.ReplaceAll(word, "_", " ")] = true
	}
	return set
}

// governorClass says what a verb, adjective or noun makes of the clause that completes it.
// Without a class, an infinitive is intended and a full clause is reported.
type governorClass uint16

const (
	achieves      governorClass = 1 << iota // managed to sell: sold
	prevents                                // failed to sell: did not sell
	hinders                                 // kept her from selling: she did not sell
	presupposes                             // regrets selling, and does not regret selling: sold
	affirms                                 // it is true that she sold, and negated when that is not true
	denies                                  // denies selling: says that she did not
	allows                                  // is likely to sell: may sell
	intends                                 // considers selling
	orders                                  // was told to sell
	reports                                 // is said to sell
	accuses                                 // is accused of selling
	asks                                    // wonders who sold
	auxiliaryLike                           // makes no fact of its own when a verb follows
)

var governors = func() map[string]governorClass {
	classes := map[string]governorClass{}
	for class, words := range map[governorClass]string{
		achieves: `begin start continue keep manage get come grow happen tend turn prove end use force compel cause make
			let help lead drive prompt bother dare remember proceed resume finish serve live first last quick slow`,
		prevents: `fail refuse decline neglect forget omit avoid stop cease quit unable unwilling impossible failure refusal
			inability forbid`,
		hinders: `prevent stop keep bar ban prohibit block forbid deter dissuade discourage refrain abstain restrain exclude save`,
		presupposes: `know realize realise regret discover notice learn forget remember recall see understand resent enjoy
			admit acknowledge reveal aware glad happy pleased proud sorry sad lucky fortunate surprised surprising shocked
			delighted thrilled disappointed angry grateful fact news`,
		affirms: `true case`,
		denies:  `deny dispute false untrue denial refute`,
		allows: `seem appear likely unlikely possible probable able capable allow permit enable free risk chance possibility
			likelihood ability opportunity doubt doubtful uncertain unclear afford impossible`,
		intends: `hope wish want plan intend aim consider contemplate propose imagine dream ensure goal intention think look
			insist decide agree promise decision agreement attempt effort desire bid pledge expect`,
		orders: `order tell ask urge require demand command instruct request advise recommend suggest insist beg forbid oblige
			direct encourage warn need have ought suppose requirement obligation duty essential necessary important vital`,
		reports: `say claim believe think report allege rumour rumor estimate expect predict forecast project tell suggest
			insist warn advise ask agree promise decide pretend understand know belief idea theory view rumour allegation
			imagine consider suppose show find deem presume assume`,
		accuses: `accuse suspect charge blame`,
		asks:    `ask wonder inquire enquire question investigate unclear`,
		auxiliaryLike: `seem appear tend happen have go use ought able likely suppose need manage fail begin start continue
			keep get`,
	} {
		for word := range strings.FieldsSeq(words) {
			classes[word] |= class
		}
	}
	return classes
}()

var (
	modals = map[string]Mood{
		"can": Possible, "could": Possible, "may": Possible, "might": Possible, "would": Conditional,
		"must": Ordered, "should": Ordered, "shall": Ordered, "ought": Ordered, "need": Ordered,
	}
	hedges = map[string]Mood{
		"maybe": Possible, "perhaps": Possible, "possibly": Possible, "probably": Possible, "likely": Possible,
		"potentially": Possible, "presumably": Possible, "seemingly": Possible, "conceivably": Possible, "hopefully": Intended,
		"allegedly": Reported, "reportedly": Reported, "supposedly": Reported, "apparently": Reported, "purportedly": Reported,
	}
	sayingVerbs = setOf(`say tell add write explain note argue claim insist warn report recall admit state declare announce
		reply answer ask suggest believe think observe remark continue conclude predict estimate suppose guess complain`)
	conditions         = setOf(`if unless whether provided providing assuming supposing provided_that providing_that in_case as_long_as so_long_as`)
	invertedConditions = setOf(`had were should`)
	timeConjunctions   = setOf(`when once until before after whenever`)

	negators            = setOf(`not n't n’t nt never no neither nor hardly scarcely nowhere`)
	negativeDeterminers = setOf(`no neither nor`)
	negativePronouns    = setOf(`nobody nothing none neither no-one noone nowhere`)
	// negatedSettings negate the clause in "at no time", unlike the noun of "with no warning".
	negatedSettings = setOf(`time point way circumstance means case stage account sense`)
	deniers         = setOf(`without instead rather`)

	// connectives tie a sentence to its neighbours, and are no part of its statement.
	connectives = setOf(`however therefore thus hence then so also too moreover furthermore nevertheless nonetheless meanwhile
		instead indeed though anyway yet well consequently additionally likewise please respectively`)
	// connectiveNouns do the same after "in" or "for".
	connectiveNouns = setOf(`addition fact example instance contrast turn short particular general`)
	clauseAdverbs   = setOf(`still now already always often usually currently once sometimes generally typically previously
		formerly originally later actually certainly clearly also therefore thus however indeed`)

	timeWords = setOf(`january february march april may june july august september october november december
		monday tuesday wednesday thursday friday saturday sunday yesterday today tomorrow tonight now ago later earlier
		second minute hour day week weekend fortnight month year decade century morning afternoon evening night noon
		midnight dawn dusk spring summer autumn winter time moment then end deadline christmas`)
	// adverbialNouns are not the object of the relative clause in "the way we work".
	adverbialNouns = setOf(`way reason place extent`)
	// prepositions are those that a verb often leaves behind, where the tagger may take them for adverbs.
	prepositions = setOf(`to for with about at from of on in into by`)
	measures     = setOf(`% percent cent point half third quarter degree margin factor`)
	means        = setOf(`hand post mail email phone air sea road rail train car bus boat accident chance mistake default force`)

	// adjectiveMarkers bring in a clause that completes an adjective, as in "good at writing".
	adjectiveMarkers = setOf(`to than as that of at in about for on`)
	toughAdjectives  = setOf(`easy hard difficult tough impossible simple fun pleasant dangerous safe expensive cheap tricky`)
	jointPredicates  = setOf(`meet marry merge agree disagree differ collide clash combine unite divorce separate split gather
		cooperate collaborate compete overlap similar different alike equal identical related`)
	jointAdverbs = setOf(`jointly together respectively`)
	additives    = setOf(`and nor plus as`)
	honorifics   = setOf(`mr mr. mrs mrs. ms ms. miss mister dr dr. doctor sir dame lord lady st st. saint madam`)
	definites    = setOf(`the this that these those`)
	beForms      = setOf(`be`)
	haveForms    = setOf(`have`)
	nextSet      = setOf(`next`)
	// futureGovernors are the forms in "is going to sell" and "is due to sell".
	futureGovernors = setOf(`going gon about due set scheduled poised slated`)
	toSet           = setOf(`to`)
	tooSet          = setOf(`too`)
)
