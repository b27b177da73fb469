package daemon

import (
	"cmp"
	"fmt"
	"net"
	"slices"

	"pixelbridge/internal/config"
	"pixelbridge/internal/doctor"
	"pixelbridge/internal/drivers"
	"pixelbridge/internal/show/bridge"
	"pixelbridge/internal/text/advice"
)

// Rehearse finds what this board would make of a text, and sends nothing to a strip.
func (d *Daemon) Rehearse(text string) (cfg *config.Config, waiting config.Problems, err error) {
	defer d.options.Processors.work()()
	if cfg, err = d.parse(text); err != nil {
		return nil, nil, err
	}
	lanes := drivers.PlanAround(cfg, d.machine)
	findings, known := doctor.Examine(cfg, d.Machine(), doctor.Options{Running: true, Offline: true}), d.examine()
	var refused config.Problems
	for i, leeway := range d.Leeways(cfg, lanes) {
		out, obstacle := &cfg.Outputs[i], lanes[i].Refusal
		curable := false
		if f, found := worstFor(out, findings, known); obstacle == nil && found {
			obstacle = &config.Problem{File: cfg.File, Line: out.Line, Key: "output", Message: fmt.Sprintf("%q: %s", out.Name, f.Problem), Fix: f.Fix}
			curable = !f.Lasting()
		}
		switch {
		case obstacle == nil, leeway == bridge.FailingAlready:
		case leeway == bridge.MayAwaitBoard && curable && !out.Simulated:
			waiting = append(waiting, *obstacle)
		default:
			refused = append(refused, *obstacle)
		}
	}
	if err := d.CheckPorts(cfg); err != nil {
		cause, fix := advice.Of(err)
		refused = append(refused, config.Problem{File: cfg.File, Message: cause, Fix: cmp.Or(fix, "choose a free port")})
	}
	if err := d.checkListen(cfg.Web.Listen); err != nil {
		refused = append(refused, config.Problem{File: cfg.File, Key: "web.listen",
			Message: err.Error(), Fix: "choose a free port on one of this board's addresses"})
	}
	if refused != nil {
		return nil, nil, refused
	}
	return cfg, waiting, nil
}

// worstFor finds what newly keeps an output from working, and prefers what no set-up can fix.
func worstFor(out *config.Output, findings, known []doctor.Finding) (worst doctor.Finding, found bool) {
	for _, f := range findings {
		if hinders(f, out) && !livedWith(known, f, out) && (!found || f.Lasting() && !worst.Lasting()) {
			worst, found = f, true
		}
	}
	return worst, found
}

func hinders(f doctor.Finding, out *config.Output) bool {
	return f.Severity == doctor.Error && f.Concerns(out)
}

// livedWith reports whether the output runs with that finding already, which then blocks no other change.
func livedWith(known []doctor.Finding, f doctor.Finding, out *config.Output) bool {
	return slices.ContainsFunc(known, func(k doctor.Finding) bool { return hinders(k, out) && k.Problem == f.Problem })
}

// checkListen tries an address for the page. Where the page holds that port itself, it tries only the host.
func (d *Daemon) checkListen(listen string) error {
	running, _ := d.Plan()
	if listen == "" || listen == running.Web.Listen {
		return nil
	}
	host, port, _ := net.SplitHostPort(listen)
	if _, held, _ := net.SplitHostPort(running.Web.Listen); port == held {
		port = "0"
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return err
	}
	return listener.Close()
}
