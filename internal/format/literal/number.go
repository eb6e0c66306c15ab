// Package literal reads numbers and times as people write them.
package literal

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/limits"
)

// Natural parses a count or an index: digits alone, and few enough for any int.
func Natural[T Chars](text T) (int, bool) {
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

// Naturals parses fields that must all be counts, and gives nil otherwise.
func Naturals[T Chars](fields []T) []int {
	var numbers []int
	for _, field := range fields {
		n, ok := Natural(field)
		if !ok {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// IsDigits says whether text is digits alone, however many.
func IsDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// NumberStyle says which mark sets off a number's fraction.
type NumberStyle int

// The styles.
const (
	PointUnlessShown NumberStyle = iota // nothing known yet: 1.234 is a fraction, 1,234 is in doubt
	EitherMark                          // as in a file with semicolons: both are in doubt
	DecimalPoint
	DecimalComma
)

// NumberStyleNamed reads the option that names the decimal mark.
func NumberStyleNamed(name string) (NumberStyle, error) {
	switch name {
	case "", "auto":
		return PointUnlessShown, nil
	case "point", "dot", ".":
		return DecimalPoint, nil
	case "comma", ",":
		return DecimalComma, nil
	}
	return 0, fault.BadOption(fault.Decimal, "%s is neither point nor comma", fault.Quote(name))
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
	if IsDigits(text) {
		return text, true, true
	}
	if spacedDigit.MatchString(text) {
		text = groupMarks.Replace(text)
	}
	return text, pointNumber.MatchString(text), commaNumber.MatchString(text)
}

// IsNumber knows a number with either decimal mark.
func IsNumber(text string) bool {
	_, point, comma := readings(text)
	return point || comma
}

// Learn settles an open style by a number that can be read only one way.
func (s *NumberStyle) Learn(text string) {
	if *s == DecimalPoint || *s == DecimalComma {
		return
	}
	if _, point, comma := readings(text); point && !comma {
		*s = DecimalPoint
	} else if comma && !point {
		*s = DecimalComma
	}
}

// Parse reads a number, and learns the style from it.
func (s *NumberStyle) Parse(text []byte) (float64, error) {
	if n, ok := Natural(text); ok {
		return float64(n), nil
	}
	if value, ok := s.parseCommon(text); ok {
		return value, nil
	}
	s.Learn(string(text))
	plain, point, comma := readings(string(text))
	switch {
	case !point && !comma:
		return 0, errNotNumber
	case *s == DecimalComma && comma:
		plain = strings.ReplaceAll(strings.ReplaceAll(plain, ".", ""), ",", ".")
	case *s == DecimalPoint && point:
		plain = strings.ReplaceAll(plain, ",", "")
	case point != comma:
		return 0, errors.New("has another decimal mark than the other numbers")
	case strings.Contains(plain, ",") || *s == EitherMark && strings.Contains(plain, "."):
		return 0, fault.New("may have a decimal mark or a thousands separator").Try(fault.Set(fault.Decimal, "point", ""), fault.Set(fault.Decimal, "comma", ""))
	}
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		return 0, errors.New("is too large")
	}
	return value, nil
}

// parseCommon is the quick way for a plain number in a settled style.
func (s *NumberStyle) parseCommon(text []byte) (float64, bool) {
	var plain [32]byte
	if *s != DecimalPoint && *s != DecimalComma || len(text) > len(plain) {
		return 0, false
	}
	for i, c := range text {
		switch {
		case c == '.' && *s == DecimalPoint, c == ',' && *s == DecimalComma:
			c = '.'
		case c-'0' > 9 && c != '-' && c != '+' && c|0x20 != 'e':
			return 0, false
		}
		plain[i] = c
	}
	value, err := strconv.ParseFloat(string(plain[:len(text)]), 64)
	return value, err == nil
}

// Weight reads a number that an edge may weigh.
func (s *NumberStyle) Weight(text []byte) (float64, error) {
	value, err := s.Parse(text)
	switch {
	case errors.Is(err, errNotNumber):
		return 0, fault.New("the weight %s %w", fault.Quote(text), err).
			Try(fault.Edit("correct it"), fault.Pick(fault.Columns, "choose another column"), fault.Unset(fault.Weighted, ""))
	case err != nil:
		return 0, fmt.Errorf("the weight %s %w", fault.Quote(text), err)
	case value < 0:
		return 0, fault.New("the weight %s is negative, and a random walk needs weights of zero or more", fault.Quote(text)).
			Try(fault.Set(fault.MinWeight, "0", "to drop such edges"), fault.Unset(fault.Weighted, ""))
	case value > limits.Weight:
		return 0, fmt.Errorf("the weight %s is above the limit of %g; scale all the weights down", fault.Quote(text), limits.Weight)
	}
	return math.Abs(value), nil // no negative zero
}

// Chars is text, whether still in the read buffer or copied out of it.
type Chars interface{ ~string | ~[]byte }

// CountUp says whether the values are two or more numbers that count up from 0 or 1.
func CountUp(values []string) bool {
	numbers := Naturals(values)
	for i, n := range numbers {
		if n != numbers[0]+i {
			return false
		}
	}
	return len(numbers) > 1 && numbers[0] <= 1
}
