package components

// Handle is what the public type model.Model is made of. Its field is out of users' reach,
// so the parts can change, while our own packages get at them with Of and Wrap.
type Handle struct{ model *Model }

type handle interface{ ~struct{ model *Model } }

// Of returns the parts behind a public model.
func Of[H handle](public *H) *Model { return Handle(*public).model }

// Wrap makes a public model of the parts.
func Wrap[H handle](m *Model) *H { return &H{m} }
