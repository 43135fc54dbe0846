package tracetrain

import "github.com/arcmill/arcmill/internal/nlp/traces/antecedent"

// A blend's three numbers, as a vector: the weights of the parse and the tagger, and the bias to say no.
type vector [3]float64

var (
	// usualBlend holds without held-out sentences, and is what few of them are drawn towards.
	usualBlend = vector{0.7, 0.5, 0}
	// usualPull is how strongly. The bias is freer, since for a rare trace both sides have counted its rarity.
	usualPull = vector{10, 10, 0.5}
)

const (
	newtonSteps = 25
	// longestStep keeps Newton's method from overshooting while it is far from the optimum.
	longestStep = 0.5
)

// fitBlends fits each blend to its held-out examples. Newton's method converges even where nearly all of them are easy.
func fitBlends(m *antecedent.Model, examples []example) {
	var groups [len(m.Blends)][]*example
	for i := range examples {
		groups[examples[i].Blend] = append(groups[examples[i].Blend], &examples[i])
	}
	m.Blends[0] = antecedent.Blend{Parse: 1}
	for group := antecedent.FirstBlended; group < len(m.Blends); group++ {
		b := usualBlend
		for range newtonSteps {
			m.Blends[group] = antecedent.Blend{Parse: float32(b[0]), Tagger: float32(b[1]), Nothing: float32(b[2])}
			for i, step := range newtonStep(m, b, groups[group]) {
				b[i] += min(max(step, -longestStep), longestStep)
			}
		}
	}
}

func newtonStep(m *antecedent.Model, b vector, examples []*example) vector {
	var (
		gradient                 vector
		curvature                [3]vector
		probabilities, gradients []float32
	)
	for i := range b {
		gradient[i], curvature[i][i] = usualPull[i]*(usualBlend[i]-b[i]), usualPull[i]
	}
	for _, e := range examples {
		probabilities = m.Score(&e.Choice, probabilities)
		gradients = append(gradients[:0], probabilities...)
		antecedent.Softmax(probabilities)
		e.gradients(gradients)
		var mean vector // the curvature is the covariance of the options' inputs
		for option, p := range probabilities {
			input := vector{float64(m.ParseScore(&e.Choice, option)), float64(e.Tagger[option]), float64(1 - min(option, 1))}
			for i, x := range input {
				gradient[i] += float64(gradients[option]) * x
				mean[i] += float64(p) * x
				for j, y := range input {
					curvature[i][j] += float64(p) * x * y
				}
			}
		}
		for i, x := range mean {
			for j, y := range mean {
				curvature[i][j] -= x * y
			}
		}
	}
	return solve(curvature, gradient)
}

// solve solves three linear equations by Cramer's rule.
func solve(matrix [3]vector, right vector) (solution vector) {
	for i := range solution {
		replaced := matrix
		replaced[i] = right // the matrix is symmetric, so a row does for a column
		solution[i] = determinant(replaced) / determinant(matrix)
	}
	return solution
}

func determinant(m [3]vector) (sum float64) {
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		sum += m[0][i] * (m[1][j]*m[2][k] - m[1][k]*m[2][j])
	}
	return sum
}
