// Package fault holds what readers say about a file: errors and notes. Each
// carries its remedies as data, which the caller puts into its own words.
package fault

import (
	"errors"
	"fmt"
)

// Option names a field of the options for reading.
type Option int

// The options that a remedy may change.
const (
	Format Option = iota + 1
	Columns
	Encoding
	Delimiter
	Header
	Decimal
	Sheet
	Weighted
	MinWeight
	SkipBadRows
	Missing
	Split
)

// Setting is an option with a value.
type Setting struct {
	Option Option
	Value  string
}

// Action is what a remedy asks for.
type Action int

// The actions.
const (
	EditFile    Action = iota // do to the file what Text says
	SetOptions                // give the Settings; Text says when or why
	PickValue                 // do what Text says, with a value for the one setting's option
	UnsetOption               // leave out the one setting's option; Text says why
)

// Remedy is one way out of an error or a doubt.
type Remedy struct {
	Action   Action
	Settings []Setting
	Text     string
}

// Edit is a change to the file, such as "close the quote".
func Edit(what string) Remedy { return Remedy{Action: EditFile, Text: what} }

// Set gives an option a value, for a reason such as "if the rows are edges".
func Set(option Option, value, why string) Remedy {
	return Remedy{Action: SetOptions, Settings: []Setting{{option, value}}, Text: why}
}

// Pick leaves an option's value to the user, as in "name its encoding".
func Pick(option Option, what string) Remedy {
	return Remedy{Action: PickValue, Settings: []Setting{{Option: option}}, Text: what}
}

// Unset takes an option away.
func Unset(option Option, why string) Remedy {
	return Remedy{Action: UnsetOption, Settings: []Setting{{Option: option}}, Text: why}
}

// Error is a fault in a file. Its text leaves out the remedies.
type Error struct {
	Line     int // 0 if unknown
	Cause    error
	Remedies []Remedy
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Cause.Error()
	}
	return fmt.Sprintf("line %d: %v", e.Line, e.Cause)
}

func (e *Error) Unwrap() error { return e.Cause }

// New makes an error about a file as a whole.
func New(format string, args ...any) *Error { return At(0, format, args...) }

// At makes an error about a line. It keeps the remedies of an error that it wraps.
func At(line int, format string, args ...any) *Error {
	cause := fmt.Errorf(format, args...)
	return &Error{Line: line, Cause: cause, Remedies: RemediesOf(cause)}
}

// Try adds remedies, of which any one will do.
func (e *Error) Try(remedies ...Remedy) *Error {
	e.Remedies = append(e.Remedies[:len(e.Remedies):len(e.Remedies)], remedies...)
	return e
}

// RemediesOf finds the remedies of an error, however it has been wrapped.
func RemediesOf(err error) []Remedy {
	if found, is := errors.AsType[*Error](err); is {
		return found.Remedies
	}
	return nil
}

// OptionError is a value that an option cannot have, whatever the file holds.
type OptionError struct {
	Option Option
	Reason string
}

func (e *OptionError) Error() string { return e.Reason }

// BadOption makes an [OptionError].
func BadOption(option Option, format string, args ...any) error {
	return &OptionError{option, fmt.Sprintf(format, args...)}
}

// Note is something that the user should know about a file that was read.
type Note struct {
	Text     string
	Remedies []Remedy
}
