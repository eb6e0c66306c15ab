package columnar

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
)

// The library allocates whatever a file declares, so that a few damaged bytes could take all
// memory. This file holds those declarations to the limits before the library sees them.

var (
	errTooLarge = errors.New("the Parquet file unpacks to more than the limit for its size; save the edges as CSV")
	errDeclared = errors.New("it declares more than it holds")
)

func checkFooter(data []byte) error {
	const trailer = 8 // the footer's length, and the mark
	if !bytes.HasSuffix(data, []byte("PAR1")) || len(data) < trailer {
		return damaged(errors.New("its footer is missing"))
	}
	end := len(data) - trailer
	length := int(binary.LittleEndian.Uint32(data[end:]))
	if length > min(end, bounds.Line) {
		return damaged(errDeclared)
	}
	if err := walk(thriftOf(data[end-length:end]), thrift.STRUCT, 0); err != nil {
		return damaged(err)
	}
	return nil
}

func thriftOf(data []byte) thrift.Reader { return new(thrift.CompactProtocol).NewReaderFromBytes(data) }

// walk passes over a value, which shows that its lists are as long as they say.
func walk(r thrift.Reader, kind thrift.Type, depth int) (err error) {
	if depth > bounds.Depth {
		return fault.TooDeep(0)
	}
	switch kind {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		_, err = r.ReadInt8()
	case thrift.I16, thrift.I32, thrift.I64:
		_, err = r.ReadInt64()
	case thrift.DOUBLE:
		_, err = r.ReadFloat64()
	case thrift.BINARY:
		_, err = r.ReadBytes()
	case thrift.LIST:
		var list thrift.List
		for list, err = r.ReadList(); err == nil && list.Size > 0; list.Size-- {
			err = walk(r, list.Type, depth+1)
		}
	case thrift.STRUCT:
		err = walkFields(r, depth)
	default:
		err = fmt.Errorf("a value has the unknown type %d", kind)
	}
	return err
}

func walkFields(r thrift.Reader, depth int) error {
	for {
		field, err := r.ReadField()
		if err != nil || field.Type == thrift.STOP {
			return err
		}
		if field.Type == thrift.TRUE || field.Type == thrift.FALSE { // the type is the value
			continue
		}
		if err := walk(r, field.Type, depth+1); err != nil {
			return err
		}
	}
}

type pageChecker struct {
	room   int64 // bytes that the pages may still unpack to
	buffer []byte
	zstd   *zstd.Decoder
}

func (p *pageChecker) checkAll(ctx context.Context, data []byte, file *format.FileMetaData, leaves []parquet.LeafColumn) (err error) {
	if p.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
		return err
	}
	defer p.zstd.Close()
	for _, group := range file.RowGroups {
		for c, chunk := range group.Columns {
			about := chunk.MetaData
			start := cmp.Or(about.DictionaryPageOffset, about.DataPageOffset)
			if start < 0 || about.TotalCompressedSize < 0 || about.TotalCompressedSize > int64(len(data))-start || c >= len(leaves) {
				return damaged(errDeclared)
			}
			for rest := data[start : start+about.TotalCompressedSize]; len(rest) > 0 && ctx.Err() == nil; {
				if rest, err = p.checkPage(rest, about.Codec, leaves[c]); errors.Is(err, errTooLarge) {
					return err
				} else if err != nil {
					return damaged(err)
				}
			}
		}
	}
	return ctx.Err()
}

func (p *pageChecker) checkPage(data []byte, codec format.CompressionCodec, leaf parquet.LeafColumn) (rest []byte, err error) {
	if err := walk(thriftOf(data), thrift.STRUCT, 0); err != nil {
		return nil, err
	}
	var header format.PageHeader
	r := thriftOf(data)
	if err := thrift.NewDecoder(r).Decode(&header); err != nil {
		return nil, err
	}
	data = data[r.BytesRead():]
	packed, size := int(header.CompressedPageSize), int(header.UncompressedPageSize)
	if packed < 0 || packed > len(data) || size < 0 {
		return nil, errDeclared
	}
	const valueBytes = 16 // what the library keeps for a value, at most
	values := int(max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues))
	if p.room -= int64(max(size, values)); p.room < 0 || max(size, values*max(valueBytes, leaf.Node.Type().Length())/2) > bounds.Page {
		return nil, errTooLarge
	}
	return data[packed:], p.checkBody(data[:packed], &header, codec, leaf, values)
}

func (p *pageChecker) checkBody(body []byte, header *format.PageHeader, codec format.CompressionCodec, leaf parquet.LeafColumn, values int) (err error) {
	size, encoding := int(header.UncompressedPageSize), header.DataPageHeader.V.Encoding
	highest := [2]int{leaf.MaxRepetitionLevel, leaf.MaxDefinitionLevel}
	if second := header.DataPageHeaderV2.V; header.Type == format.DataPageV2 { // its levels come first, and are not packed
		for i, length := range []int32{second.RepetitionLevelsByteLength, second.DefinitionLevelsByteLength} {
			if length < 0 || int(length) > min(len(body), size) || !runsFit(body[:length], bits.Len(uint(highest[i])), values) {
				return errDeclared
			}
			body, size = body[length:], size-int(length)
		}
		if highest, encoding = [2]int{}, second.Encoding; second.IsCompressed.Valid && !second.IsCompressed.V {
			codec = format.Uncompressed
		}
	}
	if body, err = p.unpack(body, codec, size); err != nil || header.Type == format.DictionaryPage {
		return err
	}
	for _, level := range highest {
		if level == 0 {
			continue
		}
		var runs []byte
		if runs, body = cutCounted(body); !runsFit(runs, bits.Len(uint(level)), values) {
			return errDeclared
		}
	}
	if !valuesFit(body, encoding, values) {
		return errDeclared
	}
	return nil
}

func (p *pageChecker) unpack(body []byte, codec format.CompressionCodec, size int) (unpacked []byte, err error) {
	if codec == format.Uncompressed || len(body) == 0 {
		return body, nil
	}
	p.buffer = slices.Grow(p.buffer[:0], size)
	unpacked = p.buffer[:size:size]
	var stream io.Reader
	switch codec {
	case format.Snappy:
		if n, err := snappy.DecodedLen(body); err != nil || n > size {
			return nil, errDeclared
		}
		return snappy.Decode(unpacked, body)
	case format.Zstd:
		return p.zstd.DecodeAll(body, unpacked[:0])
	case format.Lz4Raw:
		n, err := lz4.UncompressBlock(body, unpacked)
		return unpacked[:max(0, n)], err
	case format.Brotli:
		stream = brotli.NewReader(bytes.NewReader(body))
	case format.Gzip:
		if stream, err = gzip.NewReader(bytes.NewReader(body)); err != nil {
			return nil, err
		}
	default:
		return nil, fmt.Errorf("its compression, %s, is not supported", codec)
	}
	if _, err = io.ReadFull(stream, unpacked); err != nil {
		return nil, err
	}
	if more, _ := io.CopyN(io.Discard, stream, 1); more > 0 {
		return nil, errDeclared
	}
	return unpacked, nil
}

// cutCounted takes off a stretch that has its length in front.
func cutCounted(data []byte) (stretch, rest []byte) {
	if len(data) < 4 {
		return nil, nil
	}
	end := 4 + min(int(binary.LittleEndian.Uint32(data)), len(data)-4)
	return data[4:end], data[end:]
}

func valuesFit(body []byte, encoding format.Encoding, values int) bool {
	switch {
	case len(body) == 0:
	case encoding == format.RLEDictionary || encoding == format.PlainDictionary: //nolint:staticcheck // older files have it
		return runsFit(body[1:], int(body[0]), values)
	case encoding == format.RLE:
		runs, _ := cutCounted(body)
		return runsFit(runs, 1, values)
	case encoding == format.DeltaBinaryPacked || encoding == format.DeltaLengthByteArray || encoding == format.DeltaByteArray:
		var count uint64
		for range 3 { // the size of a block, its parts, and the count
			var n int
			count, n = binary.Uvarint(body)
			body = body[max(0, n):]
		}
		return count <= uint64(values)
	}
	return true
}

// runsFit adds up the runs of Parquet's hybrid of run lengths and packed bits.
func runsFit(runs []byte, width, values int) bool {
	const padding = 1 << 12 // writers fill up their last group
	for room := uint64(values + padding); len(runs) > 0; {
		head, n := binary.Uvarint(runs)
		count, size := head>>1, uint64(width+7)/8
		if n <= 0 || count > room {
			return false
		}
		if head&1 == 1 {
			count, size = 8*count, count*uint64(width)
		}
		if count > room {
			return false
		}
		room, runs = room-count, runs[min(uint64(len(runs)), uint64(n)+size):]
	}
	return true
}
