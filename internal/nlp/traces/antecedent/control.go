package antecedent

import (
	"strings"

	"github.com/arcmill/arcmill/internal/base/hashing"
)

// verbClasses groups the verbs that take an infinitive, since small treebanks show few of them. In Penn trees the
// object of the first group controls a trace, and the object of the second is itself the infinitive's subject.
var verbClasses = classesOf(
	`advise ask beg challenge command compel convince dare direct empower encourage entice force hire implore inspire instruct invite
	motivate oblige order persuade pressure prompt promise push remind teach tell tempt train trust urge warn`,
	`allow assume believe cause consider enable estimate expect find get hear help intend know let like make need permit predict prefer
	presume report require say see show suppose think want watch wish`,
)

func classesOf(groups ...string) map[hash]hash {
	classes := map[hash]hash{}
	for i, group := range groups {
		for verb := range strings.FieldsSeq(group) {
			classes[hashing.Of(verb)] = hash(i) + 1
		}
	}
	return classes
}
