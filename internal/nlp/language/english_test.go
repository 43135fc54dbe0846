package language_test

import (
	"strings"
	"testing"

	"github.com/arcmill/arcmill/internal/learn/treebank"
	"github.com/arcmill/arcmill/internal/testkit/corpora"
	"github.com/arcmill/arcmill/internal/testkit/english"
	"github.com/arcmill/arcmill/pipeline"
	"github.com/arcmill/arcmill/sentence"
)

func TestOtherLanguagesAndScripts(t *testing.T) {
	for want, text := range map[sentence.Status]string{
		sentence.Foreign: `Der Zug nach Hamburg fährt heute leider nicht von diesem Gleis ab.
			Nous avons passé toute la journée à chercher les clés de la voiture.
			Mañana vamos a visitar a mis abuelos que viven cerca del mar.
			Ieri sera abbiamo mangiato una pizza con i nostri amici.
			De kinderen spelen elke middag buiten in de tuin van de buren.
			Kami akan pergi ke pasar untuk membeli sayur dan buah besok pagi.
			Wczoraj wieczorem długo rozmawialiśmy o naszych planach na lato.
			Вчера вечером мы долго говорили о планах на лето.
			Χθες το βράδυ μιλήσαμε πολύ για το καλοκαίρι.
			ذهبنا أمس إلى السوق لشراء بعض الفاكهة.
			कल हम फल खरीदने के लिए बाज़ार गए थे।
			昨天晚上我们聊了很久夏天的计划。
			WIR HABEN HEUTE LEIDER KEINE ZIMMER MEHR FREI.`,
		sentence.OK: `The train to Hamburg does not leave from this platform today.
			We ordered the coq au vin and then a crème brûlée.
			Søren Kierkegaard, Erzsébet Szőnyi, Çağlar Yıldırım and Nguyễn Thị Minh attended.
			Phosphorylated ubiquitin ligases colocalise with mitochondrial porins.
			lol idk u gotta ask him abt it l8r on
			The word спасибо means thanks.
			12 34 56 78 90 % $ # 11 22
			PLEASE KEEP THIS DOOR SHUT AT ALL TIMES.
			Ya can't.
			Thx dp Orsolya Vanterpool
			Bonjour!`,
	} {
		for _, row := range english.Parse(t, pipeline.Document{Text: text, Layout: pipeline.SentencePerLine}) {
			if row.Status != want || row.Tokens[0].Deprel == "" {
				t.Errorf("%s: got %s with evidence %d, want %s and a parse", row.Text, row.Status, english.Model(t).Language.Evidence(row.Tokens), want)
			}
		}
	}
}

func TestSharesOfTheTreebanks(t *testing.T) {
	for _, name := range []string{"da-ddt", "hu-szeged", "tr-imst", "en-ewt", "en-gum", "en-eslspok"} {
		gold, err := treebank.Read(corpora.Path(t, name+"/dev.conllu"))
		if err != nil {
			t.Fatal(err)
		}
		var rows []sentence.Sentence
		for _, s := range gold {
			if len(s.Tokens) >= 8 {
				rows = append(rows, s.Sentence)
			}
		}
		english.Model(t).Language.Mark(rows)
		share := 0.0
		for _, row := range rows {
			if row.Status == sentence.Foreign {
				share += 100 / float64(len(rows))
			}
		}
		t.Logf("%s: %.2f%% of %d sentences", name, share, len(rows))
		if isEnglish := strings.HasPrefix(name, "en-"); isEnglish && share > 0.3 || !isEnglish && share < 95 {
			t.Errorf("%s: want at most 0.3%% of English and at least 95%% of another language", name)
		}
	}
}
