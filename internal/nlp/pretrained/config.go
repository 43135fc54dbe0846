package pretrained

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"

	"github.com/arcmill/arcmill/internal/base/kernel"
)

// Config is the shape of an encoder, from its config.json.
type Config struct {
	Layers       int `json:"num_hidden_layers"`
	Hidden       int `json:"hidden_size"`
	Heads        int `json:"num_attention_heads"`
	Intermediate int `json:"intermediate_size"`
	// Positions counts the rows of the position embeddings. A text's first piece takes row PadID+1.
	Positions  int `json:"max_position_embeddings"`
	Vocabulary int `json:"vocab_size"`
	PadID      int `json:"pad_token_id"`
	// Epsilon is added to the variance in layer normalisation.
	Epsilon float32 `json:"layer_norm_eps"`
}

func parseConfig(data []byte) (Config, error) {
	// What a file leaves out has the default of Hugging Face's transformers.
	file := struct {
		Config
		Type       string `json:"model_type"`
		Activation string `json:"hidden_act"`
		Position   string `json:"position_embedding_type"`
		Decoder    bool   `json:"is_decoder"`
	}{Config: Config{PadID: 1, Epsilon: 1e-12}, Activation: "gelu", Position: "absolute"}
	if err := json.Unmarshal(data, &file); err != nil {
		return Config{}, err
	}
	c := file.Config
	const fewestPositions = 3 // a piece between <s> and </s>
	switch {
	case file.Type != "roberta" && file.Type != "xlm-roberta":
		return c, fmt.Errorf("the model_type %q is not supported: only roberta and xlm-roberta are", file.Type)
	case file.Activation != "gelu":
		return c, fmt.Errorf("the hidden_act %q is not supported: only gelu is", file.Activation)
	case file.Position != "absolute":
		return c, fmt.Errorf("the position_embedding_type %q is not supported: only absolute is", file.Position)
	case file.Decoder:
		return c, errors.New("is_decoder is not supported: only encoders are")
	case min(c.Layers, c.Hidden, c.Heads, c.Intermediate, c.Positions, c.Vocabulary) < 1, c.Hidden%c.Heads != 0,
		c.PadID < 0, c.Positions-c.PadID <= fewestPositions, c.Epsilon <= 0:
		return c, fmt.Errorf("the sizes are missing or impossible: %+v", c)
	case c.Hidden%kernel.Panel != 0, c.Intermediate%kernel.Panel != 0, c.Hidden/c.Heads%kernel.Strip != 0:
		return c, fmt.Errorf("the widths are not supported: those of the layers must be multiples of %d, and those of the heads of %d",
			kernel.Panel, kernel.Strip)
	}
	return c, nil
}

// shape is a tensor's size. A vector has one row.
type shape struct{ rows, width int }

// anyRows stands for a number of rows that does not matter, as only the first is used.
const anyRows = -1

// tensors lists what an encoder of this shape consists of.
func (c Config) tensors() iter.Seq2[string, shape] {
	return func(yield func(string, shape) bool) {
		weightAndBias := func(name string, rows, width, outputs int) bool {
			return yield(name+".weight", shape{rows, width}) && yield(name+".bias", shape{1, outputs})
		}
		dense := func(name string, inputs, outputs int) bool { return weightAndBias(name, outputs, inputs, outputs) }
		norm := func(name string) bool { return weightAndBias(name+".LayerNorm", 1, c.Hidden, c.Hidden) }

		more := yield("embeddings.word_embeddings.weight", shape{c.Vocabulary, c.Hidden}) &&
			yield("embeddings.position_embeddings.weight", shape{c.Positions, c.Hidden}) &&
			yield("embeddings.token_type_embeddings.weight", shape{anyRows, c.Hidden}) &&
			norm("embeddings")
		for i := 0; more && i < c.Layers; i++ {
			layer := fmt.Sprintf("encoder.layer.%d.", i)
			more = dense(layer+"attention.self.query", c.Hidden, c.Hidden) &&
				dense(layer+"attention.self.key", c.Hidden, c.Hidden) &&
				dense(layer+"attention.self.value", c.Hidden, c.Hidden) &&
				dense(layer+"attention.output.dense", c.Hidden, c.Hidden) &&
				norm(layer+"attention.output") &&
				dense(layer+"intermediate.dense", c.Hidden, c.Intermediate) &&
				dense(layer+"output.dense", c.Intermediate, c.Hidden) &&
				norm(layer+"output")
		}
	}
}
