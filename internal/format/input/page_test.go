package input

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

func TestHTML(t *testing.T) {
	runCases(t, "html", []readCase{
		{name: "blocks", content: "<!DOCTYPE html><title>Owls</title><h1>On  owls</h1><p>They\n sleep.<p>They hunt.<ul><li>Mice<li>Voles</ul>", want: "stdin=Owls\n\nOn owls\n\nThey sleep.\n\nThey hunt.\n\nMice\n\nVoles"},
		{name: "inline", content: "<b>O</b>wls <a href='x>y'>sleep</a>&#33; R&amp;D<br>next<br> <br>far", want: "stdin=Owls sleep! R&D\nnext\n\nfar"},
		{name: "code and comments", content: "<style>p{}</style><script>a('</p>')</script><!-- x -->Use <code>ls</code>.<pre><code>ls -l</code></pre><svg><svg/><text>x</text></svg>", want: "stdin=Use ls."},
		{name: "hidden", content: `<div hidden><div>a</div>b</div>One <img hidden>two<p style="display: none">c<p>Three<ruby>漢<rt>kan</ruby>.`, want: "stdin=One two\n\nThree漢."},
		{name: "preformatted", content: "<pre>One\n  two\n\nThree</pre>four\nfive", want: "stdin=One\ntwo\n\nThree\n\nfour five"},
		{name: "XHTML and XML", content: `<script src="a.js"/><name>One</name><note><![CDATA[a < b]]></note>`, want: "stdin=One\n\na < b"},
		{name: "a declared character set", content: encoded(charmap.Windows1251, `<meta charset="windows-1251"><p>Сова`), want: "stdin=Сова"},
		{name: "a declaration that is out of date", content: `<meta charset="windows-1251"><p>Сова</p>`, want: "stdin=Сова"},
		{name: "endless nesting", content: strings.Repeat("<div>", 60_000) + "Deep.", want: "stdin=Deep."},
		{name: "no text", content: "<html><body></body></html>", want: "empty"},
	})
}

func TestMarkdown(t *testing.T) {
	runCases(t, "markdown", []readCase{
		{name: "blocks", content: "# Owls #\r\n\r\nThey\r\nsleep.\r\n- [x] Mice\r\n- Voles\r\n\r\n> Hoot.\r\n", want: "stdin=Owls\n\nThey sleep.\n\nMice\n\nVoles\n\nHoot."},
		{name: "inline", content: "**O**wls [sleep][1] in `a_b` \\*&amp; ![alt](x.png)<kbd>here</kbd>.\n\n[1]: http://example.org", want: "stdin=Owls sleep in a_b *& here."},
		{name: "code", content: "One.\n\n```go\nx := 1\n```\n\n    indented\n\nTwo.", want: "stdin=One.\n\nTwo."},
		{name: "a table", content: "| a | b |\n|---|---|\n| One. | Two. |", want: "stdin=a\n\nb\n\nOne.\n\nTwo."},
		{name: "a footnote", content: "One.[^n]\n\n[^n]: Two.", want: "stdin=One.\n\nTwo.\u00a0"},
		{name: "endless quotes", content: "One.\n" + strings.Repeat("> - ", 9000), want: "reject whole file", remark: "line 2 nests"},
		{name: "endless links", content: strings.Repeat("[a](", 9000), want: "reject whole file", remark: "more than 100 deep"},
		{name: "many links", content: strings.Repeat("[a](b)", 200), want: "stdin=" + strings.Repeat("a", 200)},
		{name: "front matter", content: "--- \ntitle: Owls\n--- \nOne.", want: "stdin=One."},
		{name: "rules", content: "---\nOne thing: two.\n\n---\nThree.", want: "stdin=One thing: two.\n\nThree."},
	})
}
