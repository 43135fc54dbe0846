package coreftrain

import (
	"os"
	"strconv"
)

func K(name string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return d
}

func devCurve(pronouns []verdict, say func(string, ...any)) {
	right, s := 0, ""
	for i, v := range pronouns {
		if v.right {
			right++
			if right == 145 || right == 165 || right == 185 {
				s += " P" + strconv.Itoa(right*100/254) + "=" + strconv.Itoa(right*1000/(i+1))
			}
		}
	}
	say("linker on%s all %d/%d", s, right, len(pronouns))
}
