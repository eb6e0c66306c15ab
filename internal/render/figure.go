package render

import (
	"bytes"
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// The figure fills the text width of a one-column paper.
const (
	figureWidth  = 15 * vg.Centimeter
	figureHeight = 8.5 * vg.Centimeter
	figureDPI    = 300
	markRadius   = 3
	// mostMarkedPeaks is as many as can be told apart.
	mostMarkedPeaks = 80
)

var curveInk = color.RGBA{R: 0x1f, G: 0x4e, B: 0x8c, A: 0xff}

// CurvePDF writes the curve as a figure, with its font embedded.
func CurvePDF(w io.Writer, r *Result) error {
	return writeFigure(w, r.Report, vgpdf.New(figureWidth, figureHeight))
}

// CurvePNG writes the curve as a figure, at print resolution.
func CurvePNG(w io.Writer, r *Result) error {
	canvas := vgimg.NewWith(vgimg.UseWH(figureWidth, figureHeight), vgimg.UseDPI(figureDPI))
	return writeFigure(w, r.Report, vgimg.PngCanvas{Canvas: canvas})
}

// CurveSVG writes the curve as a figure whose text can be edited.
func CurveSVG(w io.Writer, r *Result) error {
	var svg bytes.Buffer
	if err := writeFigure(&svg, r.Report, vgsvg.New(figureWidth, figureHeight)); err != nil {
		return err
	}
	// Few computers have Liberation Sans, and these have its widths.
	_, err := strings.NewReplacer("font-family:Liberation Sans", "font-family:Liberation Sans,Arial,Helvetica,sans-serif").WriteString(w, svg.String())
	return err
}

func writeFigure(w io.Writer, report *wire.Report, canvas vg.CanvasWriterTo) error {
	figure(report).Draw(draw.Crop(draw.New(canvas), 4, -8, 4, -4))
	_, err := canvas.WriteTo(w)
	return err
}

// picks are the communities that hold a point of the curve, by size.
func picks(report *wire.Report) map[int]wire.Community {
	bySize := map[int]wire.Community{}
	for _, c := range report.Communities {
		if _, taken := bySize[c.K]; !taken && view.OnCurve(report, &c) {
			bySize[c.K] = c
		}
	}
	return bySize
}

func figure(report *wire.Report) *plot.Plot {
	curve, picked := view.CurveOf(report), picks(report)
	p := emptyFigure(&curve)
	if len(curve.Points) == 0 {
		return p
	}
	var all, listed, others plotter.XYs
	for _, point := range curve.Points {
		xy := plotter.XY{X: float64(point.K), Y: point.Alpha}
		all = append(all, xy)
		if _, is := picked[point.K]; !is && point.Peak && curve.Peaks <= mostMarkedPeaks {
			others = append(others, xy)
		}
	}
	for _, c := range report.Communities {
		if picked[c.K].ID == c.ID && len(listed) < mostMarkedPeaks {
			listed = append(listed, plotter.XY{X: float64(c.K), Y: c.Alpha})
		}
	}
	p.Add(segments(all))
	mark := func(name string, at plotter.XYs, layers ...draw.GlyphStyle) {
		if len(at) == 0 {
			return
		}
		for _, style := range layers {
			p.Add(&plotter.Scatter{XYs: at, GlyphStyle: style})
		}
		p.Legend.Add(name, &plotter.Scatter{GlyphStyle: layers[len(layers)-1]})
	}
	mark("Community, with its size", listed, draw.GlyphStyle{Color: curveInk, Radius: markRadius, Shape: draw.CircleGlyph{}})
	mark("Other peak", others,
		draw.GlyphStyle{Color: color.White, Radius: 2.2, Shape: draw.CircleGlyph{}},
		draw.GlyphStyle{Color: curveInk, Radius: 2.2, Shape: draw.RingGlyph{}})
	p.Add(sizeLabels(listed))
	return p
}

func emptyFigure(curve *view.Curve) *plot.Plot {
	p := plot.New()
	for _, style := range []*draw.TextStyle{&p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		style.Font.Variant, style.Font.Size = "Sans", 9
	}
	p.X.Label.Text, p.Y.Label.Text = "Size k", "Persistence probability"
	p.X.Label.Padding, p.Y.Label.Padding, p.X.Padding, p.Y.Padding = 4, 4, 0, 0
	p.X.Tick.Length, p.Y.Tick.Length, p.Legend.YOffs, p.Legend.Padding = 4, 4, 6, 2

	// Above 1 there is room for the labels.
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = curve.From, curve.To, 0, 1.08
	if curve.Logarithmic {
		p.X.Scale, p.X.Label.Text = plot.LogScale{}, "Size k (log scale)"
	}
	var sizes, shares plot.ConstantTicks
	for _, k := range curve.Ticks {
		sizes = append(sizes, plot.Tick{Value: float64(k), Label: words.Number(k)})
	}
	for k, step := 1, 1; curve.Logarithmic && float64(k) <= curve.To; k += step {
		if sizes = append(sizes, plot.Tick{Value: float64(k)}); k == 10*step {
			step = k
		}
	}
	for i, label := range []string{"0.0", "0.2", "0.4", "0.6", "0.8", "1.0"} {
		shares = append(shares, plot.Tick{Value: float64(i) / 5, Label: label})
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = sizes, shares

	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 0xe4}
	p.Add(grid)
	return p
}

// segments is a line without joins, whose mitres would make a jagged curve's peaks look higher.
type segments plotter.XYs

func (points segments) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var path vg.Path
	for i, to := range points[1:] {
		path.Move(vg.Point{X: x(points[i].X), Y: y(points[i].Y)})
		path.Line(vg.Point{X: x(to.X), Y: y(to.Y)})
	}
	c.SetLineStyle(draw.LineStyle{Color: curveInk, Width: 0.9})
	c.Stroke(path)
}

// sizeLabels writes each point's size above it. Where they crowd, the earlier points keep theirs.
type sizeLabels plotter.XYs

func (points sizeLabels) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	style := p.Legend.TextStyle
	style.XAlign, style.YAlign = draw.XCenter, draw.YBottom
	var taken []vg.Rectangle
	for _, point := range points {
		centre, corner := vg.Point{X: x(point.X), Y: y(point.Y)}, vg.Point{X: markRadius, Y: markRadius}
		taken = append(taken, vg.Rectangle{Min: centre.Sub(corner), Max: centre.Add(corner)})
	}
	for _, point := range points {
		text := words.Number(int(point.X))
		half := style.Width(text)/2 + 1
		at := vg.Point{X: min(x(point.X), c.Max.X-half), Y: y(point.Y) + markRadius + 1}
		box := vg.Rectangle{Min: at.Add(vg.Point{X: -half, Y: 2}), Max: at.Add(vg.Point{X: half, Y: style.Font.Size})}
		if !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
			return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
		}) {
			c.FillText(style, at, text)
			taken = append(taken, box)
		}
	}
}
