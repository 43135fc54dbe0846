package quote

import "strings"

// The lists hold lemmas.
const (
	// saying can report both a clause and words between marks.
	saying = `say tell add write explain note argue claim insist warn report recall admit state declare announce reply answer
		suggest observe remark continue conclude predict estimate complain allege assert contend maintain acknowledge concede
		confirm deny stress emphasize emphasise comment mention testify promise vow pledge swear boast joke quip tweet post
		respond retort counter protest object caution advise assure inform remind reiterate repeat confess disclose reveal
		agree propose posit hypothesize hypothesise speculate forecast project rule reason lament recount relate indicate
		specify clarify charge point proclaim affirm opine read shout yell scream cry whisper mutter murmur exclaim grumble
		think email text imply hint recommend urge demand plead threaten express`
	// uttering reports only words between marks: what one asks, one does not claim.
	uttering = `ask inquire enquire wonder call begin resume interrupt interject speak sigh laugh snap growl gasp stammer sob
		groan moan roar hiss beg order command echo muse rejoin return pursue persist quote chant elaborate disagree put describe`
	// holding reports only a clause. Verbs such as "know" are left out, since with them the writer vouches for the clause.
	holding = `believe feel suspect suppose assume presume reckon guess expect fear hope doubt find show determine hold
		calculate judge consider worry demonstrate theorize theorise establish decide anticipate imagine signal
		concerned worried afraid confident sure convinced certain hopeful adamant optimistic`
	// owning reports an infinitive or a gerund: "claims to be", "accused him of lying".
	owning = `claim deny admit accuse confess allege report recall promise vow pledge threaten`
)

var (
	introducesWords  = setOf(saying + " " + uttering)
	introducesClause = setOf(saying + " " + holding)
	// interrupts can stand inside or after what it reports: "Sales, she said, fell".
	interrupts     = setOf(saying + " believe reckon suspect find show put")
	introducesVerb = setOf(owning)

	// claims take a clause that their owner stands for: "her claim that ...".
	claims = setOf(`claim allegation assertion argument belief view statement suggestion warning theory contention
		accusation announcement opinion conclusion prediction testimony report remark complaint admission position response concern fear`)
	// sources are the common nouns that can be quoted, besides those for people.
	sources = setOf(`report statement study survey poll document record filing lawsuit complaint indictment affidavit letter
		email e-mail message memo note tweet post release article paper website site data figure statistic estimate research
		analysis census source police official authority witness prosecutor researcher scientist expert analyst spokesman
		spokeswoman spokesperson company agency ministry government newspaper media legend tradition`)
	// issuing makes its subject the author of a source.
	issuing = setOf(`issue release publish send write post make give file`)
	// yardsticks follow "according to" where it means "in keeping with".
	yardsticks = setOf(`plan schedule size age need taste preference rule instruction custom circumstance type ability
		procedure protocol recipe weight merit`)
	// ordering is done "according to" a yardstick, whatever the noun.
	ordering = setOf(`vary differ sort rank classify group arrange divide order organize organise adjust perform prepare`)
)

func setOf(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}
