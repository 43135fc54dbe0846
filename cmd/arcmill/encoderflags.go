package main

import (
	"github.com/spf13/cobra"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/monitor"
	"github.com/arcmill/arcmill/model"
)

// encoderFlags say how to get a pretrained encoder.
type encoderFlags struct{ folder string }

func (f *encoderFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.folder, "encoder-dir", "",
		"`folder` with the files of a pretrained encoder, such as that of english-best (default: Hugging Face's cache, or a download)")
}

// options shows downloads on standard error, unless that is to be quiet or to hold only JSON.
func (f *encoderFlags) options(cmd *cobra.Command) model.EncoderOptions {
	is := func(name, value string) bool {
		flag := cmd.Flags().Lookup(name)
		return flag != nil && flag.Value.String() == value
	}
	if is("quiet", "true") || is("log-format", "json") {
		return model.EncoderOptions{Folder: f.folder}
	}
	return model.EncoderOptions{Folder: f.folder, Progress: monitor.Downloads(cmd.ErrOrStderr())}
}
