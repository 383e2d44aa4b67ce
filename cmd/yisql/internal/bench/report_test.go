package bench

import (
	"strings"
	"testing"
)

func TestReport(t *testing.T) {
	rep := &report{caption: "<a & b>.npy", Servers: []serverReport{{Name: "a"}, {Name: "b"}}}
	for _, rate := range []float64{9000, 1000, 12000} {
		rep.add("search", "rate", searchRate, 0, rate)
	}
	rep.add("search", "rate", searchRate, 1, 1200)
	rep.add("mixed", "p99", milliseconds, 0, 0.5)
	rep.add("mixed", "p99", milliseconds, 1, 2)
	rep.add("curve", "width 9", recallUnit, 1, 0.95)
	var table strings.Builder
	if err := rep.writeTable(&table); err != nil {
		t.Fatal(err)
	}
	want := `<a & b>.npy

| Workload | Figure  | Unit       |     a |     b | Times better |
| -------- | ------- | ---------- | ----: | ----: | -----------: |
| search   | rate    | searches/s | 9,000 | 1,200 |          7.5 |
| mixed    | p99     | ms         |   0.5 |     2 |            4 |
| curve    | width 9 | recall     |       | 0.950 |              |
`
	if table.String() != want {
		t.Errorf("got\n%s", &table)
	}
	if picture := string(rep.drawRates()); !strings.Contains(picture, "&lt;a &amp; b&gt;.npy") || !strings.Contains(picture, "7.5×") {
		t.Errorf("got\n%s", picture)
	}
}
