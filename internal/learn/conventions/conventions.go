// Package conventions reads the file in which a recipe lists what is particular to its language:
// abbreviations, irregular forms and the like. docs/segmenting.md describes the file.
package conventions

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcmill/arcmill/internal/nlp/lemma"
	"github.com/arcmill/arcmill/internal/nlp/segment"
)

// Conventions is the content of a file. Its zero value lists nothing.
type Conventions struct {
	Rules segment.Rule
	// Roles gives each listed word's roles in segmenting.
	Roles map[string]segment.Role
	Forms []Form
	// Endings are regular ways to inflect that the treebank may lack.
	Endings []Form
	// Prefixes can stand before an irregular form: "out" in "outran".
	Prefixes []string
	Contexts []lemma.Context
}

// Form gives the lemma of a form under some tags, each a UPOS or an XPOS. For an ending, both are endings.
type Form struct {
	Form, Lemma string
	Tags        []string
}

var (
	rules = map[string]segment.Rule{
		"initials": segment.Initials, "numbers": segment.Numbers, "lists": segment.Lists,
		"footnotes": segment.Footnotes, "capitals": segment.Capitals, "apostrophes": segment.Apostrophes,
	}
	roles = map[string]segment.Role{
		"abbreviations": segment.Abbreviation, "titles": segment.Title, "before-numbers": segment.BeforeNumber,
		"connectives": segment.Connective, "unbroken": segment.Unbroken, "measures": segment.Measure,
		"labels": segment.Label, "speech": segment.Speech,
	}
)

// Parse reads a file's text. A line is a comment after "#", a section's name in square brackets, or entries.
func Parse(text string) (*Conventions, error) {
	c := &Conventions{Roles: map[string]segment.Role{}}
	var section []string
	for number, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		var err error
		switch line = strings.TrimSpace(line); {
		case !utf8.ValidString(line):
			err = fmt.Errorf("%q is not UTF-8; save the file in that encoding", line)
		case line == "" || line[0] == '#':
		case line[0] == '[' && strings.HasSuffix(line, "]"):
			section = strings.Fields(line[1 : len(line)-1])
		case len(section) == 0:
			err = fmt.Errorf("%q is in no section; put a line such as [abbreviations] above it", line)
		default:
			err = c.add(section[0], section[1:], strings.Fields(line))
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number+1, err)
		}
	}
	return c, nil
}

func (c *Conventions) add(section string, tags, entries []string) (err error) {
	switch section {
	case "rules":
		for _, name := range entries {
			if rules[name] == 0 {
				return fmt.Errorf("there is no rule %q; choose from %s", name, names(rules))
			}
			c.Rules |= rules[name]
		}
	case "forms":
		c.Forms, err = appendForms(c.Forms, tags, entries)
	case "endings":
		c.Endings, err = appendForms(c.Endings, tags, entries)
	case "prefixes":
		c.Prefixes = append(c.Prefixes, entries...)
	case "contractions":
		return c.addContractions(entries)
	case "contexts":
		return c.addContext(entries)
	default:
		return c.addRole(section, entries)
	}
	return err
}

func (c *Conventions) addRole(section string, words []string) error {
	role := roles[section]
	if role == 0 {
		return fmt.Errorf("there is no section [%s]; choose from rules, forms, endings, prefixes, contexts, contractions, %s", section, names(roles))
	}
	for _, word := range words {
		if role&segment.Abbreviating != 0 && (len(word) < 2 || !strings.HasSuffix(word, ".")) {
			return fmt.Errorf("%q is no abbreviation; write it with its full stop", word)
		}
		c.Roles[word] |= role
	}
	return nil
}

// addContractions reads entries such as "have+nt".
func (c *Conventions) addContractions(entries []string) error {
	for _, entry := range entries {
		host, clitic, _ := strings.Cut(entry, "+")
		role := map[int]segment.Role{1: segment.LosesLetter, 2: segment.LosesTwoLetters}[utf8.RuneCountInString(clitic)]
		if host == "" || role == 0 {
			return fmt.Errorf("%q is not a word with a clitic of one or two letters; write it as in have+nt", entry)
		}
		c.Roles[host+clitic] |= role
	}
	return nil
}

// appendForms reads entries such as "go:went,gone".
func appendForms(forms []Form, tags, entries []string) ([]Form, error) {
	if len(tags) == 0 {
		return nil, errors.New("the section names no tag; write it as in [forms NNS]")
	}
	for _, entry := range entries {
		base, inflected, found := strings.Cut(entry, ":")
		list := strings.Split(inflected, ",")
		if !found || slices.Contains(list, "") {
			return nil, fmt.Errorf("%q is not a lemma with its forms; write it as in go:went,gone", entry)
		}
		for _, form := range list {
			forms = append(forms, Form{form, base, tags})
		}
	}
	return forms, nil
}

// addContext reads a line such as "have:'s verb=VBN as=aux".
func (c *Conventions) addContext(fields []string) error {
	var context lemma.Context
	if context.Lemma, context.Form, _ = strings.Cut(fields[0], ":"); context.Lemma == "" || context.Form == "" {
		return fmt.Errorf("%q is not a lemma with its form; write it as in have:'s", fields[0])
	}
	conditions := map[string]*string{"upos": &context.UPOS, "as": &context.Deprel, "verb": &context.Verb, "with": &context.With, "then": &context.Then}
	for _, field := range fields[1:] {
		name, value, _ := strings.Cut(field, "=")
		if conditions[name] == nil || value == "" {
			return fmt.Errorf("%q is no condition; write one of %s, then \"=\" and a value", field, names(conditions))
		}
		*conditions[name] = value
	}
	c.Contexts = append(c.Contexts, context)
	return nil
}

func names[T any](table map[string]T) string {
	return strings.Join(slices.Sorted(maps.Keys(table)), ", ")
}
