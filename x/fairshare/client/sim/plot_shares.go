package sim

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
)

// The layout of the drawing of shares, in pixels.
const (
	maxDrawn    = 40
	stripWidth  = 720
	stripHeight = 56
	stripPitch  = stripHeight + 30
	stripLeft   = 48
	stripsTop   = 84
)

// draw gives each member a strip, as SVG: its share in each period, beside its part by weight.
func (s *series) draw() []byte {
	means := s.meanShares[len(s.problem.Groups):]
	drawn := make([]int, len(s.names))
	for i := range drawn {
		drawn[i] = i
	}
	slices.SortStableFunc(drawn, func(a, b int) int { return cmp.Compare(means[b], means[a]) })
	drawn = drawn[:min(len(drawn), maxDrawn)]
	slices.Sort(drawn)

	key := "Blue: its largest part of any one resource."
	if s.period() > 1 {
		key = fmt.Sprintf("Blue: its largest part of any one resource, as a mean of %d rounds.", s.period())
	}
	if s.parts != nil {
		key += " Dashed: its part by weight."
	}
	width, bottom := stripLeft+stripWidth+32, stripsTop+len(drawn)*stripPitch-(stripPitch-stripHeight)
	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d"
 font-family="sans-serif" font-size="11">
<title>Share of the pool over time</title>
<rect width="100%%" height="100%%" fill="white"/>
<text x="%[3]d" y="26" font-size="15">Share of the pool over time</text>
<text x="%[3]d" y="44" fill="#555">%[4]s</text>
`, width, bottom+48, stripLeft, key)
	top := s.topPercent(drawn)
	for row, i := range drawn {
		fmt.Fprintf(&svg, "<g transform=\"translate(%d %d)\">\n", stripLeft, stripsTop+row*stripPitch)
		s.drawStrip(&svg, i, means[i], top)
		svg.WriteString("</g>\n")
	}
	for round := uint64(0); round <= s.rounds; round += tickFor(s.rounds) {
		fmt.Fprintf(&svg, "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%d</text>\n", stripLeft+s.x(round), bottom+16, round)
	}
	fmt.Fprintf(&svg, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">rounds</text>\n</svg>\n", stripLeft+stripWidth/2, bottom+34)
	return svg.Bytes()
}

func (s *series) x(round uint64) float64 { return stripWidth * float64(round) / float64(s.rounds) }

// share returns the mean share of one member in a period, and the round at which that ends.
func (s *series) share(period, i int) (share float64, end uint64) {
	start := uint64(period) * s.period()
	end = min(start+s.period(), s.rounds)
	return float64(s.shares[period][i]) / float64(end-start), end
}

// topPercent returns the top of the scale that all strips have in common.
func (s *series) topPercent(drawn []int) float64 {
	most := 0.0
	for _, i := range drawn {
		for period := range s.shares {
			share, _ := s.share(period, i)
			most = max(most, share)
		}
		if s.parts != nil {
			most = max(most, s.parts[i].MustFloat64())
		}
	}
	for _, top := range []float64{1, 2, 5, 10, 25, 50, 75} {
		if 100*most <= top {
			return top
		}
	}
	return 100
}

func (s *series) drawStrip(svg *bytes.Buffer, i int, mean, topPercent float64) {
	y := func(share float64) float64 { return stripHeight * (1 - 100*share/topPercent) }
	fmt.Fprintf(svg, `<text y="-6" font-weight="bold">%[1]s</text>
<text x="%[2]d" y="-6" text-anchor="end">mean %.1[4]f%%</text>
<text x="-6" y="8" text-anchor="end" fill="#555">%.0[5]f%%</text>
<text x="-6" y="%[3]d" text-anchor="end" fill="#555">0</text>
<rect width="%[2]d" height="%[3]d" fill="#f3f5f8"/>
<path fill="#5b9bdc" d="M0 %[3]d`, html.EscapeString(table.Text(fmt.Sprintf("%.80s", s.names[i]))), stripWidth, stripHeight, 100*mean, topPercent)
	for period := range s.shares {
		share, end := s.share(period, i)
		fmt.Fprintf(svg, "V%.1fH%.1f", y(share), s.x(end))
	}
	fmt.Fprintf(svg, "V%dZ\"/>\n", stripHeight)
	if s.parts != nil {
		fmt.Fprintf(svg, "<path d=\"M0 %.1fH%d\" stroke=\"#222\" stroke-dasharray=\"5 4\"/>\n", y(s.parts[i].MustFloat64()), stripWidth)
	}
}
