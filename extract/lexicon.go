package extract

import "strings"

// This file holds the English words that the rules know. They are in lower case, and are lemmas unless they never inflect.

// governorClass says why the clause that completes a verb, adjective or noun is not asserted, and so gives its mood.
// Without a class, an infinitive is intended, a gerund possible, and a full clause reported.
type governorClass uint16

const (
	denies        governorClass = 1 << iota // denies selling: says that she did not
	allows                                  // is likely to sell: may sell
	intends                                 // considers selling
	orders                                  // was told to sell
	forbids                                 // was forbidden to sell: was told not to
	reports                                 // is said to sell
	accuses                                 // is accused of selling
	asks                                    // wonders who sold
	auxiliaryLike                           // makes no fact of its own when a verb follows
)

var governors = func() map[string]governorClass {
	classes := map[string]governorClass{}
	for class, words := range map[governorClass]string{
		denies: `deny dispute false untrue denial refute`,
		allows: `seem appear likely unlikely possible probable able capable allow permit enable free risk chance possibility
			likelihood ability opportunity doubt doubtful uncertain unclear afford impossible`,
		intends: `hope wish want plan intend aim consider contemplate propose imagine dream ensure goal intention think look
			insist decide agree promise decision agreement attempt effort desire bid pledge expect guarantee`,
		orders: `order tell ask urge require demand command instruct request advise recommend suggest insist beg forbid oblige
			direct encourage warn need have ought suppose requirement obligation duty essential necessary important vital
			ban bar prohibit`,
		forbids: `forbid impossible ban bar prohibit`,
		reports: `say claim believe think report allege rumour rumor estimate expect predict forecast project tell suggest
			insist warn advise ask agree promise decide belief idea theory view allegation imagine consider suppose show find
			deem presume assume declare complain whine cry inform fear terrify terrified petrified`,
		accuses:       `accuse suspect charge blame suspicion indict`,
		asks:          `ask wonder inquire enquire question investigate unclear`,
		auxiliaryLike: `go use ought able likely suppose get`,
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
		"ostensibly": Reported, "reputedly": Reported, "putatively": Reported, "professedly": Reported, "nominally": Reported,
		"arguably": Possible, "evidently": Possible, "plausibly": Possible, "theoretically": Possible, "hypothetically": Possible,
		"notionally": Possible, "ideally": Intended, "in theory": Possible, "in principle": Possible, "on paper": Possible,
		"virtually": Possible, "practically": Possible,
	}
	sayingVerbs = classOf(`say tell add write explain note argue claim insist warn report recall admit state declare announce
		reply answer ask suggest believe think observe remark continue conclude predict estimate suppose guess complain
		allege maintain assert contend reckon fear hope suspect seem appear understand hear rumour rumor testify`)
	// These report with "it", as in "as she puts it", and hearsay does so also with "go".
	tellingVerbs = classOf(`tell put have see`)
	hearsay      = classOf(`story legend rumour rumor myth theory argument saying tale word tradition`)
	// viewpoints make a statement somebody's own, as "in her view" does.
	viewpoints = classOf(`in_view in_opinion in_eye in_word in_estimation in_telling in_version in_judgement in_judgment in_mind
		by_account by_estimate by_reckoning by_admission by_report by_calculation by_count to_knowledge to_mind`)
	// After "according to", sourceNouns say things. But criteria are a measure to go by, as is anything after sortingVerbs.
	sourceNouns = classOf(`police legend tradition myth folklore lore rumour rumor research data evidence testimony report study survey
		poll source official document statement filing lawsuit complaint analysis estimate figure witness expert government
		spokesman spokeswoman spokesperson media intelligence`)
	criteria = classOf(`plan schedule size age type need rule law custom taste ability weight height rank merit season demand
		instruction specification recipe standard procedure protocol criterion principle wish preference income colour color`)
	sortingVerbs = classOf(`vary differ sort rank classify group arrange divide order grade price pay charge allocate distribute
		organise organize adjust judge live act behave proceed go choose select assign`)

	// These tell a "would" that narrates from one that supposes.
	sequels            = classOf(`eventually ultimately soon finally afterwards afterward thereafter never then`)
	habits             = classOf(`often sometimes usually always frequently occasionally regularly routinely every each most`)
	supposers          = classOf(`otherwise without under with probably surely rather`)
	youthNouns         = classOf(`child boy girl kid teenager student youth youngster`)
	thirdPersons       = classOf(`he she`)
	conditions         = classOf(`if unless whether provided providing assuming supposing provided_that providing_that in_case as_long_as so_long_as`)
	invertedConditions = classOf(`had were should`)
	timeConjunctions   = classOf(`when once until till before after whenever as_soon_as`)
	// realConjunctions imply their clause, those of time only if it is past.
	realConjunctions = classOf(`because since as although though while whilst whereas when whenever once until till after as_soon_as
		where so than now_that except except_that given_that in_that with for how however`)
	nounTimeConjunctions = classOf(`after before since until till while`)
	// thinkingVerbs pass their negation on: "does not think that it will" means "thinks that it will not".
	thinkingVerbs = classOf(`think believe suppose reckon expect`)
	// thinSubjects say nothing against the clause in "that is why she left".
	thinSubjects = classOf(`that this it`)
	freeChoices  = classOf(`any anyone anybody anything anywhere whoever whomever whatever whichever`)
	ordinals     = classOf(`first next last`)
	states       = classOf(`be have own owe know`)
	travelVerbs  = classOf(`go come leave move travel fly head return visit stay`)
	wrongly      = classOf(`wrongly wrongfully falsely mistakenly unjustly unfairly erroneously incorrectly`)
	// seekers have an object that need not exist.
	seekers = classOf(`need want seek look search require lack prefer await wait hope wish imagine dream advertise ask call demand propose plan`)
	// approximable verbs name an amount, so that "nearly" makes them vague and not false.
	approximable = classOf(`double triple treble quadruple halve equal match`)

	negators            = classOf(`not n't n’t nt never no neither nor hardly scarcely nowhere`)
	runTogether         = classOf(`dont doesnt didnt isnt arent wasnt werent hasnt havent hadnt cant couldnt wont wouldnt shouldnt mustnt aint`)
	negativeDeterminers = classOf(`no neither nor`)
	negativePronouns    = classOf(`nobody nothing none neither no-one noone nowhere`)
	// negatedSettings negate the clause in "at no time", unlike the noun of "with no warning".
	negatedSettings = classOf(`time point way circumstance means case stage account sense`)
	deniers         = classOf(`without instead rather`)

	// connectives tie a sentence to its neighbours, and are no part of its statement.
	connectives = classOf(`however therefore thus hence then so also too moreover furthermore nevertheless nonetheless meanwhile
		instead indeed though anyway yet well consequently additionally likewise please respectively`)
	// connectiveNouns do the same after "in" or "for".
	connectiveNouns = classOf(`addition fact example instance contrast turn short particular general`)
	clauseAdverbs   = classOf(`still now already always often usually currently once sometimes generally typically previously
		formerly originally later actually certainly clearly also therefore thus however indeed`)

	timeWords = classOf(`january february march april may june july august september october november december
		monday tuesday wednesday thursday friday saturday sunday yesterday today tomorrow tonight now ago later earlier
		second minute hour day week weekend fortnight month year decade century morning afternoon evening night noon
		midnight dawn dusk spring summer autumn winter time moment then end deadline christmas`)
	// adverbialNouns are not the object of the relative clause in "the way we work".
	adverbialNouns = classOf(`way reason place extent`)
	// prepositions are those that a verb often leaves behind, where the tagger may take them for adverbs.
	prepositions = classOf(`to for with about at from of on in into by`)
	measures     = classOf(`% percent cent point half third quarter degree margin factor`)
	means        = classOf(`hand post mail email phone air sea road rail train car bus boat accident chance mistake default force`)

	// adjectiveMarkers bring in a clause that completes an adjective, as in "good at writing".
	adjectiveMarkers = classOf(`to than as that of at in about for on`)
	toughAdjectives  = classOf(`easy hard difficult tough impossible simple fun pleasant dangerous safe expensive cheap tricky`)
	jointPredicates  = classOf(`meet marry merge agree disagree differ collide clash combine unite divorce separate split gather
		cooperate collaborate compete overlap similar different alike equal identical related`)
	// jointWords, anywhere among a clause's arguments, say that its subjects count as one.
	jointWords = classOf(`jointly together collectively altogether combined joint total mutual common same other another`)
	// jointNouns are objects that take several to make.
	jointNouns = classOf(`treaty deal agreement pact accord contract alliance partnership venture merger coalition child`)
	// joiningVerbs bring their objects together, or part them.
	joiningVerbs = classOf(`combine mix merge blend link connect join unite compare contrast separate divide distinguish confuse
		balance reconcile swap exchange`)
	distributives = classOf(`each both apiece`)
	particles     = classOf(`away back out off up down on over behind ahead along around aside apart forward through in`)
	additives     = classOf(`and nor plus as`)
	honorifics    = classOf(`mr mr. mrs mrs. ms ms. miss mister dr dr. doctor sir dame lord lady st st. saint madam`)
	definites     = classOf(`the this that these those`)
	beForms       = classOf(`be`)
	haveForms     = classOf(`have`)
	nextSet       = classOf(`next`)
	// futureGovernors are the forms in "is going to sell" and "is due to sell".
	futureGovernors = classOf(`going gon about due set scheduled poised slated`)
	toSet           = classOf(`to`)
	tooSet          = classOf(`too`)
)
