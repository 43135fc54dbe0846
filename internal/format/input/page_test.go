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
		{name: "custom elements", content: "<!doctype html><p><span>It was $</span><x-n>4</x-n><x-n>1</x-n></p><my-card><p>Two</p></my-card>", want: "stdin=It was $41\n\nTwo"},
		{name: "a filing", content: `<?xml version="1.0"?><html><body><div style="DISPLAY: none !important"><ix:header>no</ix:header></div><div>Up <div style="display:inline">3</div><ix:x a="b"/>%<font style="vertical-align:super">1</font></div>`, want: "stdin=Up 3%¹"},
		{name: "XML", content: `<?xml version="1.0"?><article><title>On <italic>owls</italic></title><td>A</td><td>B</td><para>By <surname>Lee</surname><given>Ann</given>, 10<sup>3</sup> times</para><para>C</para></article>`, want: "stdin=On owls\n\nA\n\nB\n\nBy Lee Ann, 10³ times\n\nC"},
		{name: "XML that does not say so", content: "<doc><head>One</head><caption>Two</caption><body>Three</body></doc>\n", want: "stdin=One\n\nTwo\n\nThree"},
		{name: "controls", content: "<html><p>Press <button>Go</button> now.<p><button>Yes</button><button>No</button>", want: "stdin=Press Go now.\n\nYes\n\nNo"},
		{name: "scripts", content: "1<sup>st</sup> 10<sup>&minus;3</sup> 2<sup>n</sup> 10<sup>2.5</sup> H<sub>2</sub>O 11<sub>2</sub> V<sub>max</sub> a<sup><a>[1]</a></sup> b<sup>1,2</sup> c<sup>TM</sup> <sub>small print</sub>", want: "stdin=1st 10⁻³ 2^n 10^2.5 H2O 11₂ V_max a[1] b¹,² c™ small print"},
		{name: "formulas", content: "So <math><semantics><mrow><msup><mi>x</mi> <mn>2</mn></msup> <mo>=</mo> <mfrac><mrow><mi>a</mi><mo>+</mo><mn>1</mn></mrow><msqrt><mn>2</mn></msqrt></mfrac></mrow><annotation>x^2</annotation></semantics></math> holds.", want: "stdin=So x²=(a+1)/√(2) holds."},
		{name: "a formula and its picture", content: `A <span style="display:none"><math><mi>x</mi></math></span><img aria-hidden="true">, <span><math><mi>y</mi></math></span><span aria-hidden="true">y</span>.`, want: "stdin=A x, y."},
		{name: "hidden without end tags", content: "<ul><li hidden>a<ul><li>b</ul>c<li>One</ul><dl><dt hidden><p>d<dd>Two</dl><table><tbody hidden><tr><td>e<tbody><tr><td hidden><p>f<td>Three</table><dialog>g</dialog><p hidden>h", want: "stdin=One\n\nTwo\n\nThree"},
		{name: "hidden formatting", content: "One <b hidden>a <b>b</b> c</b><b>two</b><i style='visibility:hidden'>d</i>", want: "stdin=One two"},
		{name: "hidden to the end", content: "<p>One<div hidden><p>Two</body></html>", want: "stdin=One", remark: "never closed"},
		{name: "a script to the end", content: "<p>One<script><p>Two", want: "stdin=One", remark: "never closed"},
		{name: "a title to the end", content: "<title>One ", want: "stdin=One", remark: "never closed"},
		{name: "frames", content: "<title>One</title><frameset><frame src=a></frameset>", want: "stdin=One"},
		{name: "formatting that is never closed", content: strings.Repeat("<font size=2><b>", 600) + "<table><tr hidden><td>a<tr><td>One</table>", want: "stdin=One"},
		{name: "deep and hidden", content: strings.Repeat("<div>", 2000) + "<script>a</script>One", want: "stdin=One"},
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
		{name: "mentioned tags", content: "Set<A>, Map<K, V>, `<b>`, \\<i>, the <div> and <input> tags, a <b and c> d, <title>.\nUse <style> to start and </style> to end.\n\n<textarea> too, <!-- and <?php\n\n**Two**", want: "stdin=Set<A>, Map<K, V>, <b>, <i>, the <div> and <input> tags, a <b and c> d, <title>. Use <style> to start and </style> to end.\n\n<textarea> too, <!-- and <?php\n\nTwo"},
		{name: "real tags", content: "<details>\n<summary>One</summary>\n\nTwo <br> `<details>`<a name=\"x\"><!-- <object> --> <x-y>z</x-y>\n\n</details>\n\n<script>\na()\n</script>\n\n<center>Three\n\n<http://a.b>", want: "stdin=One\n\nTwo\n<details> z\n\nThree\n\nhttp://a.b"},
		{name: "front matter with a comment", content: "---\n# note\ntags:\n- a\nlast seen: |\n  ---\n---\nOne.", want: "stdin=One."},
		{name: "TOML", content: "+++\n[extra]\na = 1\n+++\nOne.", want: "stdin=One."},
		{name: "prose that starts like a key", content: "---\nNote: one.\n\nTwo.\n\n---\nThree.", want: "stdin=Note: one.\n\nTwo.\n\nThree."},
		{name: "rules", content: "---\nOne thing: two.\n\n---\nThree.", want: "stdin=One thing: two.\n\nThree."},
	})
}
