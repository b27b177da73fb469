package driver

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"pixelbridge/internal/board"
	"pixelbridge/internal/config"
	"pixelbridge/internal/text/advice"
)

// Severity says how much a finding matters.
type Severity string

// The severities, gravest first.
const (
	Error   Severity = "error"   // the daemon would not start, or a strip would show wrong colours
	Warning Severity = "warning" // it may go wrong, or cannot be told from here
	Note    Severity = "note"    // worth knowing
)

// Finding is one problem and its remedy.
type Finding struct {
	Severity Severity `json:"severity"`
	// Check names the kind of problem, such as "bufsiz".
	Check string `json:"check"`
	// Output names the outputs concerned, joined by commas; "" for the whole machine.
	Output  string   `json:"output,omitempty"`
	outputs []string // the same, as a name may hold a comma
	Problem string   `json:"problem"`
	// Fix is a whole instruction. Where it is an edit, File and Line repeat
	// the file and the exact text, which may be several lines.
	Fix  string `json:"fix,omitempty"`
	File string `json:"file,omitempty"`
	Line string `json:"line,omitempty"`
	// Automatic says that doctor --fix makes the edit, which Changes spell out.
	Automatic bool           `json:"automatic,omitempty"`
	Changes   []board.Change `json:"-"`
}

// String gives the problem and its fix on one line.
func (f Finding) String() string {
	return (&advice.Error{Cause: errors.New(f.Problem), Fix: f.Fix}).Error()
}

// Inherent reports whether the output asks for hardware that the board does not have.
func (f Finding) Inherent() bool { return f.Check == "board" || f.Check == "transfer" }

// Lasting reports whether the finding stays however the board is set up:
// it is inherent, or the output's bus cannot keep its chip's timing.
func (f Finding) Lasting() bool {
	return f.Inherent() || f.Check == "auxiliary-spi" || f.Check == "spi-gaps"
}

// FixedBy returns the finding with an edit as its fix.
func (f Finding) FixedBy(edit board.Edit) Finding {
	f.Fix, f.File, f.Line, f.Changes = edit.How, edit.File, edit.Line, edit.Changes
	return f
}

// Exam is one examination of a machine, to which doctor and the drivers add findings.
type Exam struct {
	Machine board.Machine
	// File is the configuration's.
	File string
	// Running says that the caller is the daemon, which reports for itself
	// on the ports and devices it cannot open.
	Running bool
	// Access reports why a device cannot be opened.
	Access func(device string) error
	// ServiceUser is set if Access tries with the rights of the service, and not of this process.
	ServiceUser string
	// Drivers is all of them, so that one can advise another.
	Drivers  []*Description
	Findings []Finding
}

// Add records a finding about an output, which may be nil. Outputs with the
// same problem share one finding.
func (e *Exam) Add(out *config.Output, finding Finding) {
	if out == nil {
		e.Findings = append(e.Findings, finding)
		return
	}
	for i := range e.Findings {
		if earlier := &e.Findings[i]; earlier.Problem == finding.Problem && earlier.Fix == finding.Fix {
			earlier.concern(out)
			return
		}
	}
	finding.concern(out)
	e.Findings = append(e.Findings, finding)
}

func (f *Finding) concern(out *config.Output) {
	f.outputs = append(f.outputs, out.Name)
	f.Output = strings.Join(f.outputs, ", ")
}

// Concerns reports whether the finding is about an output.
func (f Finding) Concerns(out *config.Output) bool { return slices.Contains(f.outputs, out.Name) }

// ConfigEdit is a change to the configuration's own file.
func (e *Exam) ConfigEdit(out *config.Output, lines, how string) board.Edit {
	return board.Edit{File: e.File, Line: lines, How: fmt.Sprintf("%s in the output at line %d of %s", how, out.Line, e.File)}
}

// BoardName is the machine as the subject of a sentence.
func (e *Exam) BoardName() string {
	if e.Machine.Model == "" {
		return "this board (it shows no device tree)"
	}
	return "this " + e.Machine.Model
}
