// Package codec turns messages into bytes and back, and makes decoding safe
// for bytes from the network.
package codec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// The encodings, as options name them.
const (
	MessagePack = "msgpack"
	JSON        = "json"
)

// DefaultDepth is the deepest nesting accepted unless told otherwise. Linger's own messages need 6.
const DefaultDepth = 16

// Encode writes a message as MessagePack, with structs as maps so that fields can be added.
func Encode[T any](message *T) ([]byte, error) {
	var out bytes.Buffer
	encoder := msgpack.GetEncoder()
	defer msgpack.PutEncoder(encoder)
	encoder.Reset(&out)
	encoder.UseCompactInts(true)
	encoder.UseCompactFloats(true)
	encoder.SetSortMapKeys(true)
	err := encoder.Encode(message)
	return out.Bytes(), err
}

// EncodeAs writes a message in the named encoding.
func EncodeAs[T any](encoding string, message *T) ([]byte, error) {
	if encoding == JSON {
		return json.Marshal(message)
	}
	return Encode(message)
}

// EncodingOf tells a MessagePack map from anything else, which is taken for JSON.
func EncodingOf(data []byte) string {
	if len(data) > 0 && (msgpcode.IsFixedMap(data[0]) || data[0] == msgpcode.Map16 || data[0] == msgpcode.Map32) {
		return MessagePack
	}
	return JSON
}

// Decode reads a JSON object or a MessagePack map, whichever data holds.
func Decode[T any](data []byte) (*T, error) { return DecodeWithin[T](data, DefaultDepth) }

// DecodeWithin is [Decode] with a limit on nesting.
func DecodeWithin[T any](data []byte, depth int) (*T, error) {
	message := new(T)
	if EncodingOf(data) == MessagePack {
		if err := checkMessagePack(data, depth); err != nil {
			return nil, err
		}
		return message, decodeMessagePack(data, message)
	}

	data = bytes.TrimLeft(bytes.TrimPrefix(data, []byte("\ufeff")), " \t\r\n")
	switch {
	case len(data) == 0:
		return nil, errors.New("the message is empty")
	case data[0] != '{':
		return nil, errors.New("the message is neither a JSON object nor a MessagePack map")
	case !utf8.Valid(data):
		return nil, errors.New("the JSON is not UTF-8")
	}
	if err := checkJSONDepth(data, depth); err != nil {
		return nil, err
	}
	return message, explainJSON(json.Unmarshal(data, message))
}

// decodeMessagePack turns the library's panics on odd input into errors.
func decodeMessagePack[T any](data []byte, message *T) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the MessagePack has the wrong shape: %v", cause)
		}
	}()
	return msgpack.NewDecoder(bytes.NewReader(data)).Decode(message)
}

// explainJSON words an error for the sender, who knows nothing of Go's types.
func explainJSON(err error) error {
	if syntax, is := errors.AsType[*json.SyntaxError](err); is {
		return fmt.Errorf("invalid JSON at byte %d: %w", syntax.Offset, err)
	}
	if mismatch, is := errors.AsType[*json.UnmarshalTypeError](err); is {
		return fmt.Errorf("field %q cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	return err
}
