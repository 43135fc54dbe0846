package markup

import (
	"bytes"
	"path"
	"slices"
	"strings"
)

const convert = "convert it to plain text first"

// Notice names the markup that a file seems to hold, and the way to be rid of it. It returns "" for plain prose.
func Notice(name string, head []byte) (what, advice string) {
	text := strings.TrimSpace(string(head))
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	switch start := strings.ToLower(text[:min(len(text), 512)]); {
	case isMail(lines):
		return "mail", convert
	case isSubtitles(start, lines):
		return "subtitles", convert
	case strings.HasPrefix(start, "<") && (strings.Contains(start, "<!doctype html") || strings.Contains(start, "<html")):
		return "HTML", "give --from html"
	case strings.HasPrefix(start, "<?xml"):
		return "XML", "--from html keeps only the text between its tags"
	case isMarkdown(name, text, lines):
		return "Markdown", "give --from markdown"
	case HasTags(head):
		return "HTML or XML", "give --from html"
	case strings.Contains(text, `\documentclass`) || strings.Contains(text, `\begin{`) && strings.Contains(text, `\end{`):
		return "LaTeX", convert
	case strings.Contains(text, "\x1b["):
		return "a terminal's output, with colour codes", convert
	}
	return "", ""
}

// HasTags reports whether a text is marked up with tags. One that merely mentions a tag or two is not.
func HasTags(text []byte) bool {
	const bytesPerTag = 1000
	tags := bytes.Count(text, []byte("<br>")) + bytes.Count(text, []byte("<br/>")) + bytes.Count(text, []byte("<br />"))
	for rest, found := text, true; found; {
		_, rest, found = bytes.Cut(rest, []byte("</"))
		if end := bytes.IndexAny(rest[:min(len(rest), 32)], "> "); end > 0 && rest[end] == '>' {
			tags++
		}
	}
	return tags >= 3 && tags*bytesPerTag >= len(text) || tags > 0 && bytes.HasPrefix(bytes.TrimSpace(text), []byte("<"))
}

// isMail looks for a block of headers at the very start.
func isMail(lines []string) bool {
	var names []string
	for i, line := range lines {
		name, _, isHeader := strings.Cut(line, ":")
		switch {
		case i == 0 && strings.HasPrefix(line, "From "), i > 0 && (line[0] == ' ' || line[0] == '\t'): // a mailbox, or a folded header
			continue
		case isHeader && !strings.Contains(name, " "):
			names = append(names, strings.ToLower(name))
			continue
		}
		break
	}
	has := func(name string) bool { return slices.Contains(names, name) }
	return has("received") && has("return-path") || has("from") && (has("subject") || has("date") || has("message-id"))
}

func isSubtitles(start string, lines []string) bool {
	return strings.HasPrefix(start, "webvtt") || strings.HasPrefix(start, "[script info]") ||
		slices.ContainsFunc(lines[:min(len(lines), 4)], func(line string) bool {
			from, _, found := strings.Cut(line, " --> ")
			return found && strings.Contains(from, ":") && strings.Trim(from, "0123456789:,.") == ""
		})
}

// isMarkdown wants two sorts of sign, of which the file's name is one, because plain text uses each now and then.
func isMarkdown(name, text string, lines []string) bool {
	count := func(matches func(line string) bool) (n int) {
		for _, line := range lines {
			if matches(line) {
				n++
			}
		}
		return n
	}
	headings := count(func(line string) bool { return line[0] == '#' && strings.HasPrefix(strings.TrimLeft(line, "#"), " ") })
	signs := 0
	for _, sign := range []bool{
		slices.Contains([]string{".md", ".markdown", ".mdx"}, strings.ToLower(path.Ext(name))),
		headings > 0,
		headings > 0 && strings.Contains(text, "\n## "),
		headings > 0 && count(func(line string) bool { return strings.HasPrefix(line, "- ") || strings.HasPrefix(line, "* ") }) > 1,
		strings.Contains(text, "]("),
		strings.Count(text, "**") >= 2 && !strings.Contains(text, "****"),
		strings.Count(text, "`") >= 2 && !strings.Contains(text, "''"), // old plain text quotes ``like this''
		strings.Contains(text, "|--") || strings.Contains(text, "| --"),
	} {
		if sign {
			signs++
		}
	}
	return signs >= 2
}
