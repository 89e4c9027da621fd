package sim

import (
	"bytes"
	"fmt"
	"slices"
)

// The plot's layout, in pixels.
const (
	panelsPerRow = 4
	panelSide    = 200
	panelMargin  = 64
	panelPitch   = panelSide + panelMargin + 16
	plotHeading  = 40
)

// plot draws a panel for each row, as SVG. A point is a user: its tasks under the paper's DRF
// against its tasks under the paper's PDRF.
func plot(rows []*rerun) []byte {
	width := panelsPerRow*panelPitch + panelMargin/2
	height := plotHeading + (len(rows)+panelsPerRow-1)/panelsPerRow*(panelPitch+16)
	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d"
 font-family="sans-serif" font-size="11" text-anchor="middle">
<title>Tasks per user under DRF and PDRF</title>
<rect width="100%%" height="100%%" fill="white"/>
<text x="%[3]d" y="24" font-size="15">Tasks per user under DRF and PDRF: on the diagonal they agree</text>
`, width, height, width/2)
	for i, row := range rows {
		x, y := panelMargin+i%panelsPerRow*panelPitch, plotHeading+40+i/panelsPerRow*(panelPitch+16)
		fmt.Fprintf(&svg, "<g transform=\"translate(%d %d)\">\n", x, y)
		drawPanel(&svg, row)
		svg.WriteString("</g>\n")
	}
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}

func drawPanel(svg *bytes.Buffer, row *rerun) {
	drf, pdrf := row.first.loop, row.first.pdrf
	most := max(slices.Max(drf), slices.Max(pdrf), 1)
	tick := tickFor(most)
	end := (most + tick - 1) / tick * tick
	at := func(tasks uint64) float64 { return panelSide * float64(tasks) / float64(end) }

	fmt.Fprintf(svg, `<text x="%[2]d" y="-22">%[4]d resources, demands %[5]s</text>
<text x="%[2]d" y="-8">capacities %[6]s</text>
<rect width="%[1]d" height="%[1]d" fill="none" stroke="#444"/>
<line y1="%[1]d" x2="%[1]d" stroke="#bbb"/>
<text x="%[2]d" y="%[3]d">DRF</text>
<text transform="translate(-40 %[2]d) rotate(-90)">PDRF</text>
`, panelSide, panelSide/2, panelSide+32, row.Resources, row.Demands, row.Capacities)
	for tasks := uint64(0); tasks <= end; tasks += tick {
		fmt.Fprintf(svg, "<text x=\"%.1f\" y=\"%d\">%d</text>\n", at(tasks), panelSide+15, tasks)
		fmt.Fprintf(svg, "<text x=\"-6\" y=\"%.1f\" text-anchor=\"end\">%d</text>\n", panelSide+4-at(tasks), tasks)
	}
	drawn := map[[2]uint64]bool{}
	for i := range drf {
		if point := [2]uint64{drf[i], pdrf[i]}; !drawn[point] {
			drawn[point] = true
			fmt.Fprintf(svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"#1565c0\" fill-opacity=\"0.7\"/>\n", at(drf[i]), panelSide-at(pdrf[i]))
		}
	}
}

// tickFor returns the least of 1, 2, 5, 10, 20 and so on that reaches most in five ticks.
func tickFor(most uint64) uint64 {
	for power := uint64(1); ; power *= 10 {
		for _, factor := range []uint64{1, 2, 5} {
			if 5*factor*power >= most {
				return factor * power
			}
		}
	}
}
