package extract

import (
	"strings"

	"github.com/arcmill/arcmill/sentence"
)

// IsEnglish reports whether [Facts] can read a row. It is false for the status foreign, and for the rows of a model of
// another language, whose labels may well be those of Universal Dependencies.
//
// A row does not name its model, so this goes by the row's own tags, function words and endings.
func IsEnglish(row *sentence.Sentence) bool {
	if row.Status == sentence.Foreign {
		return false
	}
	for i := range row.Tokens {
		switch row.Tokens[i].XPOS {
		case "VBD", "VBZ", "VBP", "VBG", "VBN": // tags for the inflections of English
			return true
		}
	}
	votes := 0
	for i := range row.Tokens {
		votes += englishVotes(&row.Tokens[i])
	}
	return votes >= 0
}

// englishVotes is above 0 for a word that speaks for English, and below 0 for one that speaks against it.
func englishVotes(t *sentence.Token) int {
	form := strings.ToLower(t.Form)
	switch t.UPOS {
	case "DET", "ADP", "AUX", "CCONJ", "SCONJ", "PRON":
		if functionWords.has(form) {
			return 1
		}
		return -1
	case "NOUN", "PROPN", "ADJ":
		if strings.Contains(t.Feats, "Case=") || strings.Contains(t.Feats, "Gender=") || strings.Contains(t.Feats, "Definite=") {
			return -1
		}
	case "VERB":
		switch {
		case strings.ContainsFunc(form, func(r rune) bool { return r > '~' }), strings.Contains(t.Feats, "Aspect="):
		case t.XPOS == "VB", irregularVerbs.has(form), strings.HasSuffix(form, "ed"), strings.HasSuffix(form, "ing"), strings.HasSuffix(form, "s"):
			return 1
		case t.Lemma != "" && strings.EqualFold(t.Lemma, form):
			return 0
		}
		return -2
	}
	return 0
}

var (
	functionWords = classOf(`a an the this that these those some any no every each all both either neither another such
		i me my mine we us our ours you your yours he him his she her hers it its they them their theirs there one
		myself yourself himself herself itself ourselves themselves who whom whose which what whoever whatever
		someone somebody something anyone anybody anything everyone everybody everything nobody nothing none
		of in on at to for from by with without about above across after against along among around as before behind below
		between beyond despite down during except inside into like near off onto out outside over per since than through
		toward towards under until up upon versus via vs vs. within and or but nor yet plus if because although though while
		whether unless so be am is are was were been being have has had do does did get got will would can could may might
		must shall should ca wo 's 're 'm 've 'd 'll ’s ’re ’m ’ve ’d ’ll & @ / + - –`)
	irregularVerbs = classOf(`said made went gone took taken came saw seen knew known got gave given found thought told became left
		felt brought began begun kept held wrote written stood heard meant met ran paid sat spoke spoken led grew grown lost fell
		sent built drew broke broken spent rose drove bought wore chose chosen sold won caught fought taught threw flew ate stole
		had did done was were`)
)
