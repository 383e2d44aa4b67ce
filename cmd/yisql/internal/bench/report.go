package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A unit says which way is better: +1 for more, -1 for less, 0 for no ratio.
type unit struct {
	name   string
	better int
}

var (
	searchRate   = unit{"searches/s", +1}
	rowRate      = unit{"rows/s", +1}
	milliseconds = unit{"ms", -1}
	megabytes    = unit{"MB", -1}
	recallUnit   = unit{name: "recall"}
	widthUnit    = unit{name: "hnsw.ef_search"}
)

// A report is results.json. Lists that go by server are in the order of Servers.
type report struct {
	Servers  []serverReport `json:"servers"`
	Settings map[string]any `json:"settings"`
	Figures  []*figure      `json:"figures"`
	Charts   []*chart       `json:"charts,omitempty"`
	Notes    []string       `json:"notes,omitempty"`

	caption string
}

type serverReport struct {
	Name         string `json:"name"`
	Version      string `json:"version"`
	IndexOptions string `json:"index_options,omitempty"`
}

type figure struct {
	Workload string      `json:"workload"`
	Name     string      `json:"name"`
	Unit     string      `json:"unit"`
	Medians  []*float64  `json:"medians"`
	Samples  [][]float64 `json:"samples"`
	// Advantage is how many times better the first server is than the second.
	Advantage float64 `json:"advantage,omitempty"`
}

type chart struct {
	Name   string    `json:"name"`
	Title  string    `json:"title"`
	X      string    `json:"x"`
	Y      string    `json:"y"`
	LogX   bool      `json:"log_x,omitempty"`
	Series [][]point `json:"series"`
}

type point [2]float64

func newReport(r *run) *report {
	rep := &report{
		caption: fmt.Sprintf("%s, %s rows of %d dimensions, %s, top %d", r.data.name, number(float64(r.data.rows)), r.data.dimensions, r.metric, r.k),
		Settings: map[string]any{
			"data": r.data.name, "rows": r.data.rows, "dimensions": r.data.dimensions, "queries": len(r.data.queries),
			"metric": r.metric, "k": r.k, "clients": r.clients, "writers": r.writers, "rounds": r.rounds,
			"seconds_per_turn": r.duration.Seconds(), "writes": r.writes, "batch": r.batch, "client_cores": runtime.NumCPU(),
		},
	}
	for _, s := range r.servers {
		rep.Servers = append(rep.Servers, serverReport{s.name, s.version, s.indexOptions})
	}
	return rep
}

func (rep *report) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(rep.Notes, text) {
		rep.Notes = append(rep.Notes, text)
	}
}

func (rep *report) add(workload, name string, unit unit, server int, value float64) {
	at := slices.IndexFunc(rep.Figures, func(f *figure) bool { return f.Workload == workload && f.Name == name && f.Unit == unit.name })
	if at < 0 {
		at = len(rep.Figures)
		rep.Figures = append(rep.Figures, &figure{
			Workload: workload, Name: name, Unit: unit.name,
			Medians: make([]*float64, len(rep.Servers)), Samples: make([][]float64, len(rep.Servers)),
		})
	}
	f := rep.Figures[at]
	f.Samples[server] = append(f.Samples[server], value)
	f.Medians[server] = new(quantile(f.Samples[server], 0.5))
	if unit.better != 0 && len(f.Medians) == 2 && !slices.ContainsFunc(f.Medians, func(m *float64) bool { return m == nil || *m == 0 }) {
		f.Advantage = math.Pow(*f.Medians[0] / *f.Medians[1], float64(unit.better))
	}
}

func (rep *report) plot(axes chart, server int, p point) {
	at := slices.IndexFunc(rep.Charts, func(c *chart) bool { return c.Name == axes.Name })
	if at < 0 {
		at, axes.Series = len(rep.Charts), make([][]point, len(rep.Servers))
		rep.Charts = append(rep.Charts, &axes)
	}
	rep.Charts[at].Series[server] = append(rep.Charts[at].Series[server], p)
}

// writeTable writes the figures as aligned Markdown.
func (rep *report) writeTable(out io.Writer) error {
	const textColumns = 3
	compared := len(rep.Servers) == 2
	rows := [][]string{{"Workload", "Figure", "Unit"}}
	for _, s := range rep.Servers {
		rows[0] = append(rows[0], s.Name)
	}
	if compared {
		rows[0] = append(rows[0], "Times better")
	}
	for _, f := range rep.Figures {
		row := append([]string{f.Workload, f.Name, f.Unit}, make([]string, len(rows[0])-textColumns)...)
		for i, median := range f.Medians {
			if median != nil {
				row[textColumns+i] = f.format(*median)
			}
		}
		if f.Advantage != 0 {
			row[len(row)-1] = number(f.Advantage)
		}
		rows = append(rows, row)
	}
	widths, rule := make([]int, len(rows[0])), make([]string, len(rows[0]))
	for i := range widths {
		for _, row := range rows {
			widths[i] = max(widths[i], utf8.RuneCountInString(row[i]))
		}
		rule[i] = strings.Repeat("-", widths[i])
		if i < textColumns {
			widths[i] = -widths[i] // flush left
		} else {
			rule[i] = rule[i][1:] + ":"
		}
	}
	var text strings.Builder
	text.WriteString(rep.caption + "\n\n")
	for _, row := range slices.Insert(rows, 1, rule) {
		for i, cell := range row {
			fmt.Fprintf(&text, "| %*s ", widths[i], cell)
		}
		text.WriteString("|\n")
	}
	for _, note := range rep.Notes {
		text.WriteString("\n" + note + "\n")
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func (f *figure) format(value float64) string {
	if f.Unit == recallUnit.name {
		return fmt.Sprintf("%.3f", value)
	}
	return number(value)
}

// number shows three significant digits or the whole part, with commas.
func number(value float64) string {
	if value < 100 {
		rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", value), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	text := fmt.Sprintf("%.0f", value)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

func (rep *report) writeFiles(dir string) error {
	encoded, err := json.MarshalIndent(rep, "", "  ")
	if err != nil {
		return err
	}
	files := map[string][]byte{"results.json": append(encoded, '\n')}
	for _, c := range rep.Charts {
		files[c.Name+".svg"] = rep.drawLines(c)
	}
	if picture := rep.drawRates(); picture != nil {
		files["rates.svg"] = picture
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o644); err != nil {
			return err
		}
	}
	return nil
}
