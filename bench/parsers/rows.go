package main

import (
	"fmt"
	"strings"
)

// model is a command that makes a model. In args, $CORPORA is the folder of corpora and $WORK that of the models.
type model struct {
	name, args string
	needs      []model
}

// row is a line of the table: models, and how they parse and are scored.
type row struct {
	data, parser string
	models       []model
	// input is parsed with flags and scored against gold.
	input, gold, flags string
}

func (r row) name() string { return r.data + ": " + r.parser }

func treebank(corpus string) string {
	return fmt.Sprintf("--train $CORPORA/%[1]s/train.conllu --dev $CORPORA/%[1]s/dev.conllu", corpus)
}

// onGoldTags trains a parser for the treebank's own tags. A linear model's tagger is then idle, and gets one epoch.
func onGoldTags(corpus, learner, system string, more ...string) model {
	epochs := 1
	if learner == "neural" {
		epochs = 15
	}
	return model{
		name: strings.Join(append([]string{corpus, learner, system}, more...), "_"),
		args: fmt.Sprintf("train %s --keep-tags --learner %s --system %s --epochs %d %s", treebank(corpus), learner, system, epochs, strings.Join(more, " ")),
	}
}

func goldTagRow(data, corpus, parser, flags string, models ...model) row {
	test := "$CORPORA/" + corpus + "/test.conllu"
	return row{data, parser, models, test, test, "--keep-tags " + flags}
}

func danishRows() (rows []row) {
	for _, c := range [][3]string{
		{"neural", "dag", ""},
		{"neural", "dag", "--beam 8"},
		{"neural", "standard", ""},
		{"neural", "mst", ""},
		{"neural", "mst", "--search eisner"},
		{"maxent", "dag", ""},
		{"maxent", "dag", "--beam 150"},
		{"maxent", "dag", "--search best-first --beam 150"},
		{"maxent", "standard", ""},
		{"maxent", "dag-eager", ""},
		{"maxent", "eager", ""},
		{"maxent", "covington", ""},
		{"svm", "dag", ""},
		{"memory", "dag", ""},
	} {
		rows = append(rows, goldTagRow("Danish", "da-ddt", strings.TrimSpace(strings.Join(c[:], " ")), c[2], onGoldTags("da-ddt", c[0], c[1])))
	}
	return rows
}

// ensembleRows repeats the 2007 paper's multilingual experiment, and then parses the same test set from raw text.
func ensembleRows(language, corpus string) []row {
	const search = "--search best-first --beam 8"
	forward, backward := onGoldTags(corpus, "maxent", "standard"), onGoldTags(corpus, "maxent", "standard", "--backward")
	svm, neural := onGoldTags(corpus, "svm", "standard"), model{name: corpus + "_raw", args: "train " + treebank(corpus)}
	test := "$CORPORA/" + corpus + "/test"
	return []row{
		goldTagRow(language, corpus, "maxent standard", search, forward),
		goldTagRow(language, corpus, "maxent standard --backward", search, backward),
		goldTagRow(language, corpus, "svm standard", search, svm),
		goldTagRow(language, corpus, "vote of the three", search, forward, backward, svm),
		{language + ", raw text", "neural dag", []model{neural}, test + ".txt", test + ".conllu", ""},
	}
}

// adaptationRows never show GUM to training, not even to choose the best epoch.
func adaptationRows() []row {
	const gum, raw = "$CORPORA/en-gum/dev.conllu", " --raw $CORPORA/raw/travel_guides --raw $CORPORA/raw/news --raw $CORPORA/raw/plos"
	ewt := treebank("en-ewt") + " --recipe bench/parsers/small.json"
	forward := model{name: "ewt", args: "train " + ewt}
	backward := model{name: "ewt_backward", args: "train " + ewt + " --backward --seed 2"}
	adapted := model{"ewt_adapted", "adapt " + ewt + raw + " --model $WORK/ewt.model --model $WORK/ewt_backward.model", []model{forward, backward}}
	return []row{
		{"EWT to GUM", "neural dag", []model{forward}, gum, gum, ""},
		{"EWT to GUM", "neural dag --backward", []model{backward}, gum, gum, ""},
		{"EWT to GUM", "adapt with these two", []model{adapted}, gum, gum, ""},
	}
}
