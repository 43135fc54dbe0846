package train

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/arcmill/arcmill/internal/base/wire"
	"github.com/arcmill/arcmill/internal/learn/nettrain"
	"github.com/arcmill/arcmill/internal/nlp/network"
)

// saveEvery is the most work that a crash can cost.
const saveEvery = 2 * time.Minute

// epochs takes a trainer through its epochs, keeps the best, and saves its state as it goes.
type epochs struct {
	*run
	trainer  *nettrain.Trainer
	settings nettrain.Settings
	path     string
	// merit is that of the best epoch so far in millionths of a point, and best is its network.
	merit int
	best  []byte

	saved time.Time
	// started is when this process began to train, and doneBefore how many epochs were done by then.
	started    time.Time
	doneBefore float64
}

func (e *epochs) runAll(ctx context.Context) (network.Weights, error) {
	err := e.resume()
	for e.saved = time.Now(); err == nil && e.trainer.Epochs() < e.settings.Epochs; {
		err = e.runOne(ctx)
	}
	if err == nil && e.settings.ParseLayers > 0 && e.from == nil {
		err = e.trainer.WithReference(func(reference *nettrain.Reference) error { return e.scoreInFloat32(ctx, reference) })
	}
	if err != nil {
		return network.Weights{}, err
	}
	_ = os.Remove(e.path) // only disk space is at stake
	return network.Unmarshal(e.best)
}

// scoreInFloat32 shows what quantising costs, on the first dev corpus.
func (e *epochs) scoreInFloat32(ctx context.Context, reference *nettrain.Reference) error {
	if err := e.useNetwork(e.trainer.Export()); err != nil {
		return err
	}
	first := *e.run
	first.dev = first.dev[:1]
	scores, err := first.scoreOnDev(ctx, reference)
	if err == nil {
		e.Progress.say("the last epoch in float32: %s", summary(scores))
	}
	return err
}

func (e *epochs) resume() error {
	data, err := load(e.path)
	if data == nil {
		return err
	}
	saved := wire.NewReader(data)
	e.merit, e.best = saved.Int(0, math.MaxInt32), saved.Raw()
	e.trainer.Restore(saved)
	if err := saved.Close(); err != nil {
		return damaged(e.path, err)
	}
	e.Progress.say("going on in epoch %d", e.trainer.Epochs()+1)
	return nil
}

func (e *epochs) save() error {
	var w wire.Writer
	w.Int(e.merit)
	wire.PutList(&w, e.best)
	e.trainer.Save(&w)
	e.saved = time.Now()
	return save(e.path, w.Bytes())
}

// runOne finishes an epoch and scores it. The state is saved only before an epoch ends or after it was scored,
// so a resumed run scores every epoch.
func (e *epochs) runOne(ctx context.Context) error {
	epoch, started, words := e.trainer.Epochs(), time.Now(), 0
	name := fmt.Sprintf("epoch %d/%d", epoch+1, e.settings.Epochs)
	loss, err := e.trainer.Epoch(ctx, func(share float64, more int) error {
		words += more
		left := e.timeLeft(float64(epoch) + share)
		e.Progress.bar(share, "%s, %s", name, left)
		if time.Since(e.saved) < saveEvery && (share < 1 || !e.settings.Pretrained()) {
			return nil
		}
		e.Progress.say("%s at %.0f%%: loss %.3f, %.0f words/s, %s", name, 100*share, e.trainer.Loss(), float64(words)/time.Since(started).Seconds(), left)
		return e.save()
	})
	if err != nil && ctx.Err() != nil {
		return errors.Join(err, e.save())
	} else if err != nil {
		return err
	}
	speed, weights := float64(words)/time.Since(started).Seconds(), e.trainer.Export()
	if err := e.useNetwork(weights); err != nil {
		return err
	}
	scores, err := e.scoreOnDev(ctx, nil)
	if err != nil {
		return err
	}
	e.Progress.say("%s: loss %.3f, %.0f words/s, %s; %s", name, loss, speed, e.timeLeft(float64(epoch+1)), summary(scores))
	if merit := int(1e6 * meritOf(scores)); merit >= e.merit {
		e.merit = merit
		if e.best, err = weights.MarshalBinary(); err != nil {
			return err
		}
	}
	return e.save()
}

// timeLeft estimates the rest of the epochs from the pace of this process.
func (e *epochs) timeLeft(done float64) string {
	if e.started.IsZero() {
		e.started, e.doneBefore = time.Now(), done
	}
	if done <= e.doneBefore {
		return "starting"
	}
	left := time.Duration(float64(time.Since(e.started)) * (float64(e.settings.Epochs) - done) / (done - e.doneBefore))
	return fmt.Sprintf("about %s left", left.Round(time.Second))
}
