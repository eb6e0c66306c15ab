package render_test

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/render"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

func figureTexts(t *testing.T, result *render.Result) []string {
	var figure struct {
		Texts  []string `xml:"g>text"`
		Turned []string `xml:"g>g>text"`
	}
	testhost.Must(t, xml.Unmarshal(written(t, render.CurveSVG, result), &figure))
	return append(figure.Texts, figure.Turned...)
}

func curveOfLength(sizes int) *render.Result {
	report := &wire.Report{}
	for k := 2; k < 2+sizes; k++ {
		report.Curve = append(report.Curve, wire.Point{K: k, Alpha: 0.5 + float64(k%7)/20})
	}
	return &render.Result{Report: report}
}

func TestTheFigureNamesItsAxesAndCommunities(t *testing.T) {
	result := karate(t)
	texts := figureTexts(t, result)
	for _, want := range []string{"Size k", "Persistence probability", "19", "29"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
	if !bytes.Contains(written(t, render.CurveSVG, result), []byte("sans-serif")) {
		t.Error("the SVG has no font to fall back on")
	}
	if pdf := written(t, render.CurvePDF, result); !bytes.HasPrefix(pdf, []byte("%PDF-")) || !bytes.Contains(pdf, []byte("/FontFile2")) {
		t.Error("the PDF has no embedded font")
	}
	picture, err := png.DecodeConfig(bytes.NewReader(written(t, render.CurvePNG, result)))
	testhost.Must(t, err)
	same(t, "the pixels in 15 cm", picture.Width, 1772)
}

func TestFiguresOfAnyLength(t *testing.T) {
	for sizes, axis := range map[int]string{0: "Size k", 1: "Size k", 2: "Size k", 100_000: "Size k (log scale)"} {
		result := curveOfLength(sizes)
		if texts := figureTexts(t, result); !slices.Contains(texts, axis) {
			t.Errorf("%d sizes: %q is not among %q", sizes, axis, texts)
		}
		if size := len(written(t, render.CurveSVG, result)); size > 100_000 {
			t.Errorf("%d sizes take %d bytes", sizes, size)
		}
	}
}
