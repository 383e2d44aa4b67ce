package bench

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
)

const (
	chartWidth = 760
	margin     = 24
	headHeight = 84
	ink        = "#24292f"
	faintInk   = "#57606a"
)

// The servers' colours, which readers who are colour-blind can tell apart.
var colours = []string{"#0072b2", "#e69f00"}

type canvas struct{ bytes.Buffer }

// newCanvas starts a picture with a title, the caption and a legend.
func (rep *report) newCanvas(title string, height int) *canvas {
	c := &canvas{}
	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif">`+"\n", chartWidth, height)
	c.box(0, 0, chartWidth, float64(height), "#ffffff")
	c.text(margin, 28, "start", 16, ink, title)
	c.text(margin, 47, "start", 12, faintInk, rep.caption)
	for i, s := range rep.Servers {
		x := float64(margin + 190*i)
		c.box(x, 58, 11, 11, colours[i])
		c.text(x+17, 68, "start", 12, ink, s.Name)
	}
	return c
}

func (c *canvas) box(x, y, width, height float64, colour string) {
	fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`+"\n", x, y, width, height, colour)
}

func (c *canvas) text(x, y float64, anchor string, size int, colour, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s" font-size="%d" fill="%s">`, x, y, anchor, size, colour)
	_ = xml.EscapeText(c, []byte(text)) // a buffer takes every write
	c.WriteString("</text>\n")
}

func (c *canvas) finish() []byte { return append(c.Bytes(), "</svg>\n"...) }

// An axis maps a range of values, with round ends, onto pixels.
type axis struct {
	low, step  float64
	steps      int
	start, end float64
}

func newAxis(low, high, start, end float64) axis {
	if high <= low {
		low, high = max(0, low-0.1), high+0.1
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{2, 2.5, 2} { // 1, 2, 5, 10
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	const slack = 1e-9 // keeps rounding from adding a step
	first, last := math.Floor(low/step+slack), math.Ceil(high/step-slack)
	return axis{first * step, step, int(last - first), start, end}
}

func (a axis) tick(i int) float64 { return a.low + float64(i)*a.step }

func (a axis) pixel(value float64) float64 {
	return a.start + (a.end-a.start)*(value-a.low)/(a.step*float64(a.steps))
}

// linear returns the chart as it is drawn, and what writes a place on its x axis.
func (ch *chart) linear() (*chart, func(float64) string) {
	if !ch.LogX {
		return ch, number
	}
	drawn := *ch
	drawn.Series = make([][]point, len(ch.Series))
	for i, series := range ch.Series {
		for _, p := range series {
			drawn.Series[i] = append(drawn.Series[i], point{math.Log10(p[0]), p[1]})
		}
	}
	return &drawn, func(x float64) string { return number(math.Pow(10, x)) }
}

func (rep *report) drawLines(ch *chart) []byte {
	const height, left, right, top, bottom = 420, 76, chartWidth - margin, headHeight + 24, 370
	const grid = "#e1e4e8"
	ch, labelX := ch.linear()
	points := slices.Concat(ch.Series...)
	low, high := points[0], points[0]
	for _, p := range points {
		low, high = point{min(low[0], p[0]), min(low[1], p[1])}, point{max(high[0], p[0]), max(high[1], p[1])}
	}
	if ch.Y == recallUnit.name {
		low[1], high[1] = min(low[1], 0.9), 1
	} else {
		low[1] = 0
	}
	x, y := newAxis(low[0], high[0], left, right), newAxis(low[1], high[1], bottom, top)

	c := rep.newCanvas(ch.Title, height)
	for i := range x.steps + 1 {
		c.box(x.pixel(x.tick(i)), top, 1, bottom-top, grid)
		c.text(x.pixel(x.tick(i)), bottom+17, "middle", 11, faintInk, labelX(x.tick(i)))
	}
	for i := range y.steps + 1 {
		c.box(left, y.pixel(y.tick(i)), right-left, 1, grid)
		c.text(left-7, y.pixel(y.tick(i))+4, "end", 11, faintInk, number(y.tick(i)))
	}
	c.text((left+right)/2, bottom+38, "middle", 12, ink, ch.X)
	c.text(margin, top-13, "start", 12, ink, ch.Y)
	for i, series := range ch.Series {
		fmt.Fprintf(c, `<polyline fill="none" stroke="%s" stroke-width="2" points="`, colours[i])
		for _, p := range series {
			fmt.Fprintf(c, "%.1f,%.1f ", x.pixel(p[0]), y.pixel(p[1]))
		}
		c.WriteString("\"/>\n")
		if len(series) <= 25 {
			for _, p := range series {
				fmt.Fprintf(c, `<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`+"\n", x.pixel(p[0]), y.pixel(p[1]), colours[i])
			}
		}
	}
	return c.finish()
}

// drawRates draws each rate that was compared as a pair of bars, to a scale of
// its own. It returns nil if there is none.
func (rep *report) drawRates() []byte {
	const left, longest, rowHeight, barHeight = 300, 260, 38, 13
	rates := slices.DeleteFunc(slices.Clone(rep.Figures), func(f *figure) bool {
		return f.Advantage == 0 || f.Unit != searchRate.name && f.Unit != rowRate.name
	})
	if len(rates) == 0 {
		return nil
	}
	c := rep.newCanvas("Rates, side by side (longer is better)", headHeight+rowHeight*len(rates)+8)
	for row, f := range rates {
		y := float64(headHeight + row*rowHeight)
		c.text(left-10, y+18, "end", 12, ink, f.Workload+": "+f.Name)
		for i, median := range f.Medians {
			length, top := longest**median/max(*f.Medians[0], *f.Medians[1]), y+float64(i*(barHeight+1))
			c.box(left, top, length, barHeight, colours[i])
			c.text(left+length+5, top+11, "start", 11, faintInk, number(*median)+" "+f.Unit)
		}
		c.text(chartWidth-margin, y+18, "end", 14, ink, number(f.Advantage)+"×")
	}
	return c.finish()
}
