package main

import (
	"cmp"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/arcmill/arcmill/cmd/arcmill/internal/draw"
	"github.com/arcmill/arcmill/cmd/arcmill/internal/pick"
	"github.com/arcmill/arcmill/internal/table/reading"
	"github.com/arcmill/arcmill/internal/table/store"
	"github.com/arcmill/arcmill/sentence"
)

type showFlags struct {
	models modelFlags
	store  store.Options
	format string
	colour string
	width  int
	wanted pick.Selection
}

func showCommand() *cobra.Command {
	var f showFlags
	cmd := &cobra.Command{
		Use:   "show TEXT... | - | FOLDER",
		Short: "Draw the graph of a sentence",
		Long: `Draw graphs: tree arcs above the words, entities and further arcs below, and each trace in
its gap with a line to its antecedent. In a narrow terminal, the words go one a line.
The mentions of one thing share a colour and a number. Referents, values and speakers follow each drawing.

TEXT and standard input ("-") are parsed first. FOLDER is an output of parse, whose rows
are drawn as they are.`,
		Example: `  arcmill show "It is difficult to guess what she wants to buy."
  arcmill show "She left to buy milk." --format svg > milk.svg
  arcmill show parsed --doc-id news.txt --format html > news.html`,
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	f.models.register(cmd)
	flags := cmd.Flags()
	flags.Lookup("keep-tags").Hidden = true // text has none
	flags.StringVar(&f.format, "format", "terminal", "terminal, svg or html")
	flags.StringVar(&f.colour, "color", "auto", "`when` to colour chains in the terminal: auto, always or never")
	flags.IntVar(&f.width, "width", 0, "`columns` that a drawing may take in the terminal (default: the terminal's, or 100)")
	flags.StringArrayVar(&f.wanted.DocIDs, "doc-id", nil, "draw only the rows of FOLDER with this `id`; may be repeated")
	flags.Int64Var(&f.wanted.First, "first", 0, "start each document at the sentence with this `index`, counted from 0")
	flags.IntVar(&f.wanted.Limit, "limit", 50, "draw at most this many sentences")
	registerEndpoint(flags, &f.store)
	offer(cmd, "format", "terminal", "svg", "html")
	offer(cmd, "color", "auto", "always", "never")
	return cmd
}

func (f *showFlags) run(cmd *cobra.Command, args []string) error {
	render, known := map[string]func(io.Writer, []sentence.Sentence) error{
		"svg":  draw.SVG,
		"html": draw.HTML,
		"terminal": func(w io.Writer, rows []sentence.Sentence) error {
			coloured := f.colour == "always" || f.colour == "auto" && isTerminal(w) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
			return draw.Terminal(w, rows, cmp.Or(f.width, terminalWidth(w), 100), coloured)
		},
	}[f.format]
	switch {
	case !known:
		return usagef("--format is %q, but must be terminal, svg or html", f.format)
	case f.colour != "auto" && f.colour != "always" && f.colour != "never":
		return usagef("--color is %q, but must be auto, always or never", f.colour)
	case f.wanted.Limit < 1 || f.wanted.First < 0 || f.width < 0:
		return usagef("--limit must be at least 1, and --first and --width cannot be negative")
	}
	all, err := f.rows(cmd, args)
	if err != nil {
		return err
	}
	rows, more, err := f.wanted.Take(all)
	if err != nil {
		return err
	}
	if err := render(cmd.OutOrStdout(), rows); err != nil {
		return err
	}
	if more {
		cmd.PrintErrf("Stopped after %d sentences; see --limit and --first.\n", len(rows))
	}
	return nil
}

func (f *showFlags) rows(cmd *cobra.Command, args []string) (pick.Rows, error) {
	ctx, stdin := cmd.Context(), cmd.InOrStdin()
	text := strings.Join(args, " ")
	info, statErr := os.Stat(text)
	switch {
	case len(f.wanted.DocIDs) > 0, store.IsS3(text), statErr == nil && (info.IsDir() || strings.HasSuffix(text, ".parquet")):
		partition, err := reading.Find(ctx, text, f.store)
		if err != nil {
			return nil, err
		}
		partition.Tell(warner(cmd))
		return partition.Rows(ctx), nil
	case statErr == nil && !strings.ContainsAny(text, " \t"):
		return nil, usagef("%s is a file; to draw its text, run: arcmill show - < %[1]s", text)
	}
	steps, _, err := f.models.load(cmd)
	if err != nil {
		return nil, err
	}
	if text != "-" {
		stdin = strings.NewReader(text)
	}
	return pick.ParseText(ctx, stdin, steps), nil
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// terminalWidth is 0 for anything but a terminal.
func terminalWidth(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil {
			return width
		}
	}
	return 0
}
