package value

import (
	"cmp"
	"strings"

	"golang.org/x/text/currency"
)

// family is a sign or a name that several currencies share.
type family uint8

const (
	dollar family = iota + 1
	yen
	rupee
	otherFamily // pesos, francs and crowns, which have no usual member
	families
)

// usual is what a family's sign means where the passage says nothing.
var usual = [families]string{dollar: "USD", yen: "JPY", rupee: "INR"}

// currencyUse is what the atoms around a number say of its currency: a code, or only a family.
type currencyUse struct {
	code       string
	family     family
	hundredths bool
	// doubtful marks a name or a code that is more often something else.
	doubtful bool
}

// percent stands in for a currency after a percentage.
var percent = currencyUse{code: "%"}

// with joins what stands before and after a number, as in "$5 CAD".
func (before currencyUse) with(after currencyUse) currencyUse {
	if before == (currencyUse{}) || before.code == "" && after.code != "" && !after.doubtful {
		return after
	}
	return before
}

var currencySigns = map[string]currencyUse{
	"$": {family: dollar}, "＄": {family: dollar}, "¢": {family: dollar, hundredths: true},
	"¥": {family: yen}, "￥": {family: yen}, "₨": {family: rupee},
	"€": {code: "EUR"}, "£": {code: "GBP"}, "₹": {code: "INR"}, "₩": {code: "KRW"}, "₽": {code: "RUB"}, "₺": {code: "TRY"}, "₪": {code: "ILS"},
	"₦": {code: "NGN"}, "₱": {code: "PHP"}, "₫": {code: "VND"}, "₴": {code: "UAH"}, "฿": {code: "THB"},
}

// signPrefixes holds the letters that narrow a sign, as in "C$".
var signPrefixes = map[string]string{
	"US$": "USD", "C$": "CAD", "CA$": "CAD", "CAN$": "CAD", "CDN$": "CAD", "A$": "AUD", "AU$": "AUD", "AUS$": "AUD", "NZ$": "NZD", "HK$": "HKD",
	"S$": "SGD", "SG$": "SGD", "NT$": "TWD", "R$": "BRL", "MX$": "MXN", "MEX$": "MXN", "CN¥": "CNY", "JP¥": "JPY", "E£": "EGP", "GB£": "GBP",
}

// currencyNames is in the singular, apart from plurals that do not end in s.
var currencyNames = map[string]currencyUse{
	"dollar": {family: dollar}, "cent": {family: dollar, hundredths: true}, "rupee": {family: rupee},
	"euro": {code: "EUR"}, "yen": {code: "JPY"}, "yuan": {code: "CNY"}, "renminbi": {code: "CNY"}, "rmb": {code: "CNY"},
	"pound": {code: "GBP", doubtful: true}, "sterling": {code: "GBP"}, "quid": {code: "GBP"}, "pence": {code: "GBP", hundredths: true},
	"rouble": {code: "RUB"}, "ruble": {code: "RUB"}, "won": {code: "KRW", doubtful: true}, "rand": {code: "ZAR"}, "reais": {code: "BRL"},
	"baht": {code: "THB"}, "ringgit": {code: "MYR"}, "rupiah": {code: "IDR"}, "naira": {code: "NGN"}, "shekel": {code: "ILS"},
	"zloty": {code: "PLN"}, "forint": {code: "HUF"}, "hryvnia": {code: "UAH"}, "kronor": {code: "SEK"},
	"peso": {family: otherFamily}, "franc": {family: otherFamily}, "lira": {family: otherFamily}, "lire": {family: otherFamily},
	"krone": {family: otherFamily}, "kroner": {family: otherFamily}, "dinar": {family: otherFamily}, "dirham": {family: otherFamily},
	"riyal": {family: otherFamily}, "shilling": {family: otherFamily},
}

// nationalCurrencies is keyed by the last word of a country's name or adjective, and the currency's name.
var nationalCurrencies = map[string]string{
	"us dollar": "USD", "american dollar": "USD", "states dollar": "USD", "canadian dollar": "CAD", "australian dollar": "AUD",
	"zealand dollar": "NZD", "nz dollar": "NZD", "kong dollar": "HKD", "hk dollar": "HKD",
	"singapore dollar": "SGD", "singaporean dollar": "SGD",
	"taiwan dollar": "TWD", "taiwanese dollar": "TWD", "jamaican dollar": "JMD",
	"us cent": "USD", "canadian cent": "CAD", "australian cent": "AUD",
	"euro cent": "EUR", "british pound": "GBP", "uk pound": "GBP", "egyptian pound": "EGP", "lebanese pound": "LBP", "syrian pound": "SYP",
	"swiss franc": "CHF", "french franc": "FRF", "mexican peso": "MXN", "argentine peso": "ARS", "chilean peso": "CLP", "colombian peso": "COP",
	"philippine peso": "PHP", "indian rupee": "INR", "pakistani rupee": "PKR", "lankan rupee": "LKR", "nepalese rupee": "NPR",
	"turkish lira": "TRY", "italian lire": "ITL", "danish krone": "DKK", "danish kroner": "DKK",
	"norwegian krone": "NOK", "norwegian kroner": "NOK",
	"korean won": "KRW", "japanese yen": "JPY", "chinese yuan": "CNY", "russian rouble": "RUB", "russian ruble": "RUB", "swedish kronor": "SEK",
	"african rand": "ZAR", "brazilian reais": "BRL", "thai baht": "THB", "saudi riyal": "SAR", "uae dirham": "AED", "kenyan shilling": "KES",
}

// commonCodes are taken for money beside any number. Other ISO codes need a large one, and wordCodes are never taken.
var (
	commonCodes = setOf(`USD EUR GBP JPY CNY CHF CAD AUD NZD HKD SGD INR KRW SEK NOK DKK PLN CZK HUF BRL MXN ZAR AED ILS THB`)
	wordCodes   = setOf(`ALL TOP CUP SOS BOB MAD GEL PEN MOP BAD SIT XXX`)
)

// codeAt reads an ISO 4217 code.
func (l *line) codeAt(i int) (use currencyUse) {
	text := l.at(i).text
	if len(text) != 3 || text[0]-'A' >= 26 || text[1]-'A' >= 26 || text[2]-'A' >= 26 || wordCodes[text] {
		return use
	}
	if text == "RMB" {
		return currencyUse{code: "CNY"}
	}
	if _, err := currency.ParseISO(text); err != nil {
		return use
	}
	return currencyUse{code: text, doubtful: !commonCodes[text]}
}

// currencyBefore reads "$", "C$", "USD", "USD $" or "Rs.", and returns the atom after it.
func (l *line) currencyBefore(i int) (use currencyUse, end int) {
	a, next := l.at(i), l.at(i+1)
	switch {
	case a.class == currencySign:
		if l.is(i+1, "US", "A", "C", "NZ", "HK") && next.glued && l.at(i+2).class == digits { // $US5
			return currencyUse{code: signPrefixes[strings.ToUpper(next.text)+a.text]}, i + 2
		}
		if l.is(i-1, ".") && l.is(i-2, "S") && l.is(i-4, "U") {
			return currencyUse{code: "USD"}, i + 1
		}
		return signUse(a.text), i + 1
	case !a.isCapitalised():
		return use, i
	case next.class == currencySign:
		if code := cmp.Or(signPrefixes[strings.ToUpper(a.text)+next.text], l.codeAt(i).code); code != "" &&
			(next.glued || len(a.text) > 1 && a.text == strings.ToUpper(a.text)) {
			return currencyUse{code: code}, i + 2
		}
		if next.glued { // some other country's
			return currencyUse{family: otherFamily}, i + 2
		}
	case a.text == "Rs":
		return currencyUse{family: rupee}, l.skip(i+1, ".")
	case next.class == digits:
		if use = l.codeAt(i); use.code != "" {
			return use, i + 1
		}
	}
	return use, i
}

func signUse(sign string) currencyUse {
	return cmp.Or(currencySigns[sign], currencyUse{family: otherFamily})
}

// unitAfter reads the percent sign or the currency after a number, and returns the atom after it.
func (l *line) unitAfter(n number) (use currencyUse, end int) {
	i := l.skipHyphen(n.to)
	a := l.at(i)
	switch {
	case a.class == percentSign && !l.is(i+1, "point", "points") && !l.isSuffix(i+1), a.text == "pc" && a.glued:
		return percent, i + 1
	case l.is(i, "per") && l.is(l.skipHyphen(i+1), "cent"):
		return percent, l.skipHyphen(i+1) + 1
	case a.text == "p" && l.isSuffix(i) && n.to == n.from+1 && len(l.at(n.from).text) == 2 && !l.joins(i+1, "."): // 99p, but not 1080p or 10p.m.
		return currencyNames["pence"], i + 1
	case a.class == currencySign && l.at(n.from-1).class != currencySign && l.at(n.from).class == digits:
		if _, another := l.numberAt(i + 1); !another { // "5 €", but not "in 2019 $5"
			return signUse(a.text), i + 1
		}
	}
	if use, end = l.nameAt(i); use != (currencyUse{}) {
		return use, end
	}
	if use = l.codeAt(i); use.code != "" && l.at(i+1).class != digits && l.at(i+1).class != currencySign {
		return use, i + 1
	}
	if code := nationalCurrencies[l.lowerIfCapitalised(i)+" dollar"]; code != "" &&
		l.at(n.from-1).text == "$" && l.at(i+1).class == symbol { // "$5 Canadian."
		return currencyUse{code: code}, i + 1
	}
	return currencyUse{}, n.to
}

func (l *line) lowerIfCapitalised(i int) string {
	if !l.at(i).isCapitalised() {
		return ""
	}
	return strings.ToLower(l.at(i).text)
}

// maxCountryAtoms is the length of "U.S.".
const maxCountryAtoms = 4

// nameAt reads a currency's name, perhaps after its country: "euros", "Hong Kong dollars", "pounds sterling".
func (l *line) nameAt(i int) (use currencyUse, end int) {
	name := i
	for name < i+maxCountryAtoms && l.at(name).class == plain && l.at(name).isCapitalised() ||
		name > i && l.is(name, ".") && len(l.at(name-1).text) == 1 {
		name++
	}
	if l.is(name, "euro") && l.is(name+1, "cent", "cents") {
		name++
	}
	if l.at(name).class != currencyName {
		return use, i
	}
	singular := strings.ToLower(l.at(name).text)
	if _, known := currencyNames[singular]; !known {
		singular = singular[:len(singular)-1]
	}
	use = currencyNames[singular]
	if singular == "pound" && l.is(name+1, "sterling") {
		return currencyUse{code: "GBP"}, name + 2
	}
	if name == i {
		if l.at(name).isCapitalised() && l.tagged(name) != "" && l.tagged(name) != dateType { // 50 Cent
			return currencyUse{}, i
		}
		return use, name + 1
	}
	country := strings.ToLower(l.at(name - 1).text)
	if country == "." && l.is(name-2, "S") {
		country = "us"
	}
	if code := nationalCurrencies[country+" "+singular]; code != "" {
		return currencyUse{code: code, hundredths: use.hundredths}, name + 1
	}
	if l.at(name).isCapitalised() || use.doubtful {
		return currencyUse{}, i
	}
	return currencyUse{family: otherFamily}, name + 1 // of a country that the table lacks
}
