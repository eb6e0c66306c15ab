package codec

import "testing"

func TestCheckRepeats(t *testing.T) {
	for message, repeats := range map[string]bool{
		`{"table":{"labels":["a"]},"table":{"labels":["x"]}}`: true,
		`{"table":{"labels":["a"],"ends":[],"Labels":["x"]}}`: true,
		`{"id":"a","\u0069d":"b"}`:                            true,
		`{"time":1,"options":{"time":2},"id":"time"}`:         false,
		`{"add":[{"source":"{\":"},{"source":"}"}]}`:          false,
		"\x82\xa2id\xa1a\xd9\x02id\xa1b":                      true,
		"\x81\xa7options\x82\xa3top\x01\xa3top\x02":           true,
		"\x82\xa3top\x81\xa3top\x01\xa2id\xa3top":             false,
	} {
		if err := CheckRepeats([]byte(message)); (err != nil) != repeats {
			t.Errorf("%q: %v", message, err)
		}
	}
}
