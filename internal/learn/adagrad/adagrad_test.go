package adagrad

import (
	"math"
	"testing"
)

func TestStepsShrinkForEachWeightAlone(t *testing.T) {
	l := New(2, 0.5, 7)
	l.Step(0, 3)  // 0.5 * 3 / sqrt(7 + 9)
	l.Step(0, -3) // 0.5 * -3 / sqrt(7 + 18)
	l.Step(1, 3)
	for i, want := range []float64{0.375 - 0.3, 0.375} {
		if math.Abs(float64(l.Weights[i])-want) > 1e-6 {
			t.Errorf("weight %d is %v, want %v", i, l.Weights[i], want)
		}
	}
}

func TestLogisticRegressionFindsTheOdds(t *testing.T) {
	l, features := New(3, 0.3, 0.1), []uint32{0, 2}
	for i := range 4000 {
		answer := float32(min(i%4, 1)) // yes three times in four
		Update(l, features, answer-float32(1/(1+math.Exp(-float64(Score(l, features))))))
	}
	if got := float64(Score(l, features)); math.Abs(got-math.Log(3)) > 0.05 || l.Weights[1] != 0 {
		t.Errorf("the weights are %v, want a sum of ln 3 and the second untouched", l.Weights)
	}
}

func TestQuantiseRoundsAndClips(t *testing.T) {
	for weight, want := range map[float32]int8{0.4: 0, -1.6: -2, 126.7: 127, 900: 127, -900: -127} {
		if got := Quantise(weight); got != want {
			t.Errorf("%v became %d, want %d", weight, got, want)
		}
	}
}
