package words

import "testing"

func TestWords(t *testing.T) {
	for got, want := range map[string]string{
		Number(-123456): "-123,456", Number(999): "999", Count(1, "edge"): "1 edge", Count(1234567, "community"): "1,234,567 communities",
		Printable("Zoë\x1b[31m\n\u202e"): `Zoë\x1b[31m\n\u202e`,
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
