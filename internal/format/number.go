package format

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/limits"
)

// natural parses a count or an index: digits alone, and few enough for any int.
func natural[T chars](text T) (int, bool) {
	if len(text) == 0 || len(text) > 9 {
		return 0, false
	}
	n := 0
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int(digit)
	}
	return n, true
}

// naturals parses fields that must all be counts, and gives nil otherwise.
func naturals[T chars](fields []T) []int {
	var numbers []int
	for _, field := range fields {
		n, ok := natural(field)
		if !ok {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// numberStyle says which mark sets off a number's fraction.
type numberStyle int

const (
	pointUnlessShown numberStyle = iota // nothing known yet: 1.234 is a fraction, 1,234 is in doubt
	eitherMark                          // as in a file with semicolons: both are in doubt
	decimalPoint
	decimalComma
)

func numberStyleNamed(name string) (numberStyle, error) {
	switch name {
	case "", "auto":
		return pointUnlessShown, nil
	case "point", "dot", ".":
		return decimalPoint, nil
	case "comma", ",":
		return decimalComma, nil
	}
	return 0, badOption("--decimal", "%s is neither point nor comma", quote(name))
}

var (
	pointNumber = regexp.MustCompile(`^[-+]?((\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?|\.\d+)([eE][-+]?\d+)?$`)
	commaNumber = regexp.MustCompile(`^[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)([eE][-+]?\d+)?$`)
	spacedDigit = regexp.MustCompile(`^[-+]?\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)
	groupMarks  = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "")

	errNotNumber = errors.New("is not a number")
)

// readings says whether text is a number with a decimal point, and with a decimal comma.
func readings(text string) (plain string, point, comma bool) {
	text = strings.Replace(text, "−", "-", 1)
	if text == "" || !strings.ContainsRune("0123456789+-.,", rune(text[0])) {
		return text, false, false
	}
	if isDigits(text) {
		return text, true, true
	}
	if spacedDigit.MatchString(text) {
		text = groupMarks.Replace(text)
	}
	return text, pointNumber.MatchString(text), commaNumber.MatchString(text)
}

func isNumber(text string) bool {
	_, point, comma := readings(text)
	return point || comma
}

// learn settles an open style by a number that can be read only one way.
func (s *numberStyle) learn(text string) {
	if *s == decimalPoint || *s == decimalComma {
		return
	}
	if _, point, comma := readings(text); point && !comma {
		*s = decimalPoint
	} else if comma && !point {
		*s = decimalComma
	}
}

func (s *numberStyle) parse(text []byte) (float64, error) {
	if n, ok := natural(text); ok {
		return float64(n), nil
	}
	if value, ok := s.parseCommon(text); ok {
		return value, nil
	}
	s.learn(string(text))
	plain, point, comma := readings(string(text))
	switch {
	case !point && !comma:
		return 0, errNotNumber
	case *s == decimalComma && comma:
		plain = strings.ReplaceAll(strings.ReplaceAll(plain, ".", ""), ",", ".")
	case *s == decimalPoint && point:
		plain = strings.ReplaceAll(plain, ",", "")
	case point != comma:
		return 0, errors.New("has another decimal mark than the other numbers")
	case strings.Contains(plain, ",") || *s == eitherMark && strings.Contains(plain, "."):
		return 0, errors.New("may have a decimal mark or a thousands separator; pass --decimal point or --decimal comma")
	}
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		return 0, errors.New("is too large")
	}
	return value, nil
}

// parseCommon is the quick way for a plain number in a settled style.
func (s *numberStyle) parseCommon(text []byte) (float64, bool) {
	var plain [32]byte
	if *s != decimalPoint && *s != decimalComma || len(text) > len(plain) {
		return 0, false
	}
	for i, c := range text {
		switch {
		case c == '.' && *s == decimalPoint, c == ',' && *s == decimalComma:
			c = '.'
		case c-'0' > 9 && c != '-' && c != '+' && c|0x20 != 'e':
			return 0, false
		}
		plain[i] = c
	}
	value, err := strconv.ParseFloat(string(plain[:len(text)]), 64)
	return value, err == nil
}

func (s *numberStyle) weight(text []byte) (float64, error) {
	value, err := s.parse(text)
	switch {
	case errors.Is(err, errNotNumber):
		return 0, fmt.Errorf("the weight %s %w; correct it, choose another column with --columns, or leave out --weighted", quote(text), err)
	case err != nil:
		return 0, fmt.Errorf("the weight %s %w", quote(text), err)
	case value < 0:
		return 0, fmt.Errorf("the weight %s is negative, and a random walk needs weights of zero or more; remove such edges, or leave out --weighted", quote(text))
	case value > limits.Weight:
		return 0, fmt.Errorf("the weight %s is above the limit of %g; scale all the weights down", quote(text), limits.Weight)
	}
	return math.Abs(value), nil // no negative zero
}
