package driver

import (
	"testing"

	"pixelbridge/internal/config"
)

func TestAFindingConcernsOnlyItsOwnOutputs(t *testing.T) {
	var e Exam
	both, porch, roof := &config.Output{Name: "roof, left"}, &config.Output{Name: "porch"}, &config.Output{Name: "roof"}
	e.Add(both, Finding{Problem: "no bus"})
	e.Add(porch, Finding{Problem: "no bus"})
	if f := e.Findings[0]; len(e.Findings) != 1 || f.Output != "roof, left, porch" || !f.Concerns(both) || !f.Concerns(porch) || f.Concerns(roof) {
		t.Errorf("findings = %+v", e.Findings)
	}
}
