package extract

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// ReadRules reads a file of [Rules] in YAML. The file of a list has an entry on each line, and its path starts from the
// folder of the rules. A mistake in either file is a [*RulesError].
func ReadRules(path string, options PatternOptions) (*Rules, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the rules: %w", err)
	}
	f := rulesFile{Rules: newRules(), options: options}
	if f.textFile, err = decodeFile(path, content); err != nil {
		return nil, err
	}
	if err := f.read(); err != nil {
		return nil, err
	}
	return f.Rules, nil
}

type rulesFile struct {
	*textFile
	*Rules
	options PatternOptions
}

const (
	rulesExample = `rules: {purchase: '{lemma:buy} >obj {}=what'}`
	quoteAdvice  = "put a pattern between single quotes, since braces and backslashes mean something else to YAML"
)

func (f *rulesFile) read() error {
	root, err := f.parse()
	if err != nil {
		return err
	}
	sections := map[string]*yaml.Node{}
	err = f.eachPair(root, "the sections lists and rules, as in "+rulesExample, func(key, value *yaml.Node) error {
		if sections[key.Value] = value; key.Value != "lists" && key.Value != "rules" {
			return f.faultAt(key, "there is no section %q; the sections are lists and rules, and what they hold is indented", key.Value)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := f.eachPair(sections["lists"], "lists by name, as in buy: [buy, acquire]", f.readList); err != nil {
		return err
	}
	if err := f.eachPair(sections["rules"], "patterns by name, as in "+rulesExample, f.readRule); err != nil {
		return err
	}
	if len(f.patterns) == 0 {
		return f.fault(1, 1, "there are no rules; give at least one, as in "+rulesExample)
	}
	return nil
}

// parse returns nil for a file without content.
func (f *rulesFile) parse() (*yaml.Node, error) {
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(f.text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, f.explain(err)
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case root != nil:
			return nil, f.faultAt(&document, "a second document starts here; put all rules into one")
		default:
			root = document.Content[0]
		}
	}
}

func (f *rulesFile) explain(err error) error {
	var fault *yaml.LoadError
	if !errors.As(err, &fault) {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	line, column := fault.Mark.Line, fault.Mark.Column
	if line == 0 { // a character that YAML does not allow
		line, column = f.placeOf(fault.Mark.Index)
	}
	cause := "this is not valid YAML: " + fault.Message
	if from := fault.ContextMark; from.Line > 0 && from.Line < line {
		cause += fmt.Sprintf(" (%s from line %d, column %d)", fault.ContextMsg, from.Line, from.Column)
	}
	switch _, value, _ := strings.Cut(f.line(line), ": "); {
	case strings.HasPrefix(strings.TrimLeft(f.line(line), " "), "\t"):
		cause += "; indent with spaces, not tabs"
	case strings.Contains(f.line(line-1)+f.line(line), ":\u00a0"):
		cause += "; a colon here or on the line before has a no-break space after it, and needs a plain one"
	case strings.Contains(value, "{") && !strings.Contains(value, "file:") && !strings.HasPrefix(strings.TrimSpace(value), "'"):
		cause += "; " + quoteAdvice
	}
	return f.fault(line, column, cause)
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Value == "" && n.Style == 0 }

// eachPair visits the entries of a mapping, which may be absent or empty. No name may come twice.
func (f *rulesFile) eachPair(mapping *yaml.Node, expected string, visit func(key, value *yaml.Node) error) error {
	if mapping == nil || isNull(mapping) {
		return nil
	} else if mapping.Kind != yaml.MappingNode {
		return f.faultAt(mapping, "expected %s", expected)
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(mapping.Content, 2) {
		key := pair[0]
		if key.Kind != yaml.ScalarNode || key.Value == "" {
			return f.faultAt(key, "expected %s", expected)
		} else if line, taken := lines[key.Value]; taken {
			return f.faultAt(key, "%q is already on line %d; give this one another name", key.Value, line)
		}
		lines[key.Value] = key.Line
		if err := visit(key, cmp.Or(pair[1].Alias, pair[1])); err != nil {
			return err
		}
	}
	return nil
}

// readList takes entries as they are written, so that no, null and 007 stay words.
func (f *rulesFile) readList(name, content *yaml.Node) error {
	l := &list{entries: wordSet{}}
	f.lists[name.Value] = l
	switch {
	case content.Kind == yaml.MappingNode && len(content.Content) == 2 && content.Content[0].Value == "file" && content.Content[1].Value != "":
		return f.readListFile(l, content.Content[1])
	case isNull(content):
		return f.faultAt(name, "the list %q has no content; give words, as in [buy, acquire], or {file: names.txt}", name.Value)
	case content.Kind != yaml.SequenceNode:
		return f.faultAt(content, "expected words, as in [buy, acquire], or {file: names.txt}")
	}
	for _, entry := range content.Content {
		if entry = cmp.Or(entry.Alias, entry); entry.Kind != yaml.ScalarNode {
			return f.faultAt(entry, "expected a word or a name; put it between quotes if it has a colon or brackets")
		}
		l.add(entry.Value)
	}
	return nil
}

func (f *rulesFile) readListFile(l *list, name *yaml.Node) error {
	path := name.Value
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(f.path), path)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return f.faultAt(name, "cannot read the list (%v); its path starts from the folder of the rules", err)
	}
	file, err := decodeFile(path, content)
	if err != nil {
		return err
	}
	for line := range strings.Lines(file.text) {
		l.add(line)
	}
	return nil
}

func (f *rulesFile) readRule(name, pattern *yaml.Node) error {
	switch {
	case isNull(pattern):
		return f.faultAt(name, "the rule %q has no pattern", name.Value)
	case pattern.Kind != yaml.ScalarNode:
		return f.faultAt(pattern, "expected a pattern; %s", quoteAdvice)
	}
	fault := f.add(name.Value, pattern.Value, f.options)
	if fault == nil {
		return nil
	}
	line, column := f.placeInScalar(pattern, fault.Offset)
	return f.fault(line, column, fmt.Sprintf("in the rule %q: %s", name.Value, fault.Cause))
}
