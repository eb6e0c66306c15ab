package bus

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Objects are kept in NATS's object store layout, so any client can read and
// write them. We move the chunks ourselves, one acknowledged request at a time:
// the library's Put has no back-pressure or retries, its Get makes a consumer
// and hangs on a purged object, and its Delete leaves a marker for ever.
const (
	objectRoot   = "$O."
	largestChunk = 512 << 10
)

// ErrDamaged is an object whose chunks do not match its description.
var ErrDamaged = errors.New("the object is damaged")

var validChunkName = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)

// Lifetime says what an object is kept for.
type Lifetime string

// The lifetimes.
const (
	ForVersion    Lifetime = "version"    // until later versions of its graph are reported
	ForRetention  Lifetime = "retention"  // as long as events are
	ForCheckpoint Lifetime = "checkpoint" // while the newest checkpoint needs it
	ForUpload     Lifetime = "upload"     // until a checkpoint covers its update
	ForGroups     Lifetime = "groups"     // until its graph's groups have a checkpoint of a later version
	ForRequest    Lifetime = "request"    // for a minute, in which its request or answer is read
)

// Owner is written into an object's name, so that a list of names is enough to collect garbage.
type Owner struct {
	Lifetime Lifetime
	Graph    string
	Version  uint64
}

// Object is a stored payload, whole or partly written.
type Object struct {
	Name    string
	Owner   Owner
	Created time.Time
}

func bucketFor(s Stream) Stream {
	if s == Input {
		return Uploads
	}
	return Objects
}

func (b *Bus) objectSubject(bucket Stream, part, name string) string {
	return objectRoot + b.bucket(bucket) + "." + part + "." + name
}

func (b *Bus) chunks(bucket Stream, name string) Address {
	return Address{bucket, b.objectSubject(bucket, "C", name)}
}

func (b *Bus) description(bucket Stream, name string) Address {
	return Address{bucket, b.objectSubject(bucket, "M", base64.URLEncoding.EncodeToString([]byte(name)))}
}

func (b *Bus) putObject(ctx context.Context, bucket Stream, owner Owner, data []byte) (string, error) {
	name := fmt.Sprintf("%s.%s.%d.%d.%s", owner.Lifetime, owner.Graph, owner.Version, time.Now().Unix(), rand.Text()[:12])
	if bucket == Uploads {
		// A producer may not delete, so an upload that stopped half way would hold its room for minutes.
		info, err := b.Info(ctx, bucket)
		if err != nil {
			return "", err
		}
		if limit := info.Config.MaxBytes; limit > 0 && int64(info.State.Bytes)+int64(len(data)+len(data)/100)+headroom > limit {
			return "", fmt.Errorf("%w: this update has %d bytes, and %d of the --log-limit of %d are free", ErrFull, len(data), limit-int64(info.State.Bytes), limit)
		}
	}
	chunkSize := min(largestChunk, b.room())
	info := jetstream.ObjectInfo{Bucket: b.bucket(bucket), NUID: name, Size: uint64(len(data)), Digest: digest(data)}
	info.Name, info.Opts = name, &jetstream.ObjectMetaOptions{ChunkSize: uint32(chunkSize)}
	for chunk := range slices.Chunk(data, chunkSize) {
		info.Chunks++
		msg := &nats.Msg{Subject: b.chunks(bucket, name).Subject, Data: chunk}
		if _, err := b.publish(ctx, bucket, msg, jetstream.WithMsgID(fmt.Sprint(name, "/", info.Chunks))); err != nil {
			return "", err
		}
	}
	described, err := json.Marshal(info)
	if err != nil {
		return "", err
	}
	_, err = b.publish(ctx, bucket, &nats.Msg{Subject: b.description(bucket, name).Subject, Data: described})
	return name, err
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return "SHA-256=" + base64.URLEncoding.EncodeToString(sum[:])
}

func (b *Bus) describe(ctx context.Context, bucket Stream, name string) (*jetstream.ObjectInfo, error) {
	if len(name) > 512 {
		return nil, ErrNotFound
	}
	m, err := b.Last(ctx, b.description(bucket, name))
	if err != nil {
		return nil, err
	}
	var info jetstream.ObjectInfo
	if json.Unmarshal(m.Body, &info) != nil || len(info.NUID) > 512 || !validChunkName.MatchString(info.NUID) {
		return nil, ErrDamaged
	}
	if info.Deleted {
		return nil, ErrNotFound
	}
	return &info, nil
}

func (b *Bus) getObject(ctx context.Context, bucket Stream, name string, limit int64) ([]byte, error) {
	info, err := b.describe(ctx, bucket, name)
	if err != nil {
		return nil, err
	}
	if info.Size > uint64(limit) {
		return nil, &SizeError{int64(min(info.Size, 1<<62))}
	}
	// The declared size is trusted only as far as chunks really arrive.
	var chunks [][]byte
	for size, from := uint64(0), uint64(1); size < info.Size; {
		chunk, err := b.Next(ctx, b.chunks(bucket, info.NUID), from)
		if err != nil {
			return nil, err
		}
		chunks, size, from = append(chunks, chunk.Body), size+uint64(len(chunk.Body)), chunk.Sequence+1
	}
	data := slices.Concat(chunks...)
	if strings.TrimRight(digest(data), "=") != strings.TrimRight(info.Digest, "=") {
		return nil, ErrDamaged
	}
	return data, nil
}

// ListObjects lists what the services keep in the object store.
func (b *Bus) ListObjects(ctx context.Context) ([]Object, error) {
	addresses, err := b.List(ctx, b.chunks(Objects, ">"))
	var objects []Object
	for _, address := range addresses {
		name := strings.TrimPrefix(address.Subject, b.chunks(Objects, "").Subject)
		if parts := strings.Split(name, "."); len(parts) == 5 {
			version, _ := strconv.ParseUint(parts[2], 10, 64)
			created, _ := strconv.ParseInt(parts[3], 10, 64)
			objects = append(objects, Object{name, Owner{Lifetime(parts[0]), parts[1], version}, time.Unix(created, 0)})
		}
	}
	return objects, err
}

// ObjectWritten is when the server stored the last chunk of one of the services' objects.
func (b *Bus) ObjectWritten(ctx context.Context, name string) (time.Time, error) {
	chunk, err := b.Last(ctx, b.chunks(Objects, name))
	if err != nil {
		return time.Time{}, err
	}
	return chunk.Time, nil
}

// DropObject removes one of the services' objects without a trace.
func (b *Bus) DropObject(ctx context.Context, name string) error {
	return b.drop(ctx, Objects, name, name)
}

// DropUpload removes a producer's object without a trace, if it is there.
func (b *Bus) DropUpload(ctx context.Context, name string) error {
	info, err := b.describe(ctx, Uploads, name)
	if isNotFound(err) || errors.Is(err, ErrDamaged) {
		return nil
	} else if err != nil {
		return err
	}
	return b.drop(ctx, Uploads, name, info.NUID)
}

// drop takes the chunks last, so that an object dropped half way is still listed.
func (b *Bus) drop(ctx context.Context, bucket Stream, name, chunkName string) error {
	if err := b.Purge(ctx, b.description(bucket, name), 0); err != nil {
		return err
	}
	return b.Purge(ctx, b.chunks(bucket, chunkName), 0)
}

// DropUploadsBefore removes the uploads that were finished before one time,
// and the unfinished ones that were last written to before another.
func (b *Bus) DropUploadsBefore(ctx context.Context, finished, unfinished time.Time) error {
	addresses, err := b.List(ctx, Address{Uploads, objectRoot + b.bucket(Uploads) + ".>"})
	if err != nil {
		return err
	}
	described := map[Address]bool{}
	for _, address := range slices.Backward(addresses) { // descriptions sort after chunks
		last, err := b.Last(ctx, address)
		switch {
		case isNotFound(err):
			continue
		case errors.Is(err, ErrDamaged):
			err = b.Purge(ctx, address, 0)
		case err == nil:
			cutoff := unfinished
			var info jetstream.ObjectInfo
			if strings.HasPrefix(address.Subject, b.objectSubject(Uploads, "M", "")) && json.Unmarshal(last.Body, &info) == nil {
				described[address], described[b.chunks(Uploads, info.NUID)] = true, true
			}
			if described[address] {
				cutoff = finished
			}
			if last.Time.Before(cutoff) {
				err = b.Purge(ctx, address, last.Sequence+1)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isNotFound(err error) bool { return errors.Is(err, ErrNotFound) }
