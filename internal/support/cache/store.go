// Package cache keeps results between runs, in files named by a hash of all
// that went into them.
//
// A cache may only ever save time. Entries are written under another name and
// renamed, and checked when read, so a damaged one, a killed run or two runs
// at once cause a miss at worst. For the same reason no error is reported.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

// DefaultLimit is the size in bytes that a Store is trimmed to.
const DefaultLimit = 512 << 20

// Directory returns where the user's cache is, or "" if there is no such place.
func Directory() string {
	if chosen := os.Getenv("PTSANNOTATE_CACHE"); chosen != "" {
		return chosen
	}
	base, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(base, "ptsannotate")
}

// A Key names an entry.
type Key [sha256.Size]byte

// NewKey hashes some parts, and the identity of this program.
func NewKey(parts ...string) Key {
	buffer := []byte(version())
	for _, part := range parts {
		buffer = append(binary.AppendUvarint(buffer, uint64(len(part))), part...)
	}
	return sha256.Sum256(buffer)
}

func (k Key) String() string { return hex.EncodeToString(k[:]) }

// version tells builds of this program apart, even those of one revision.
var version = sync.OnceValue(func() string {
	path, err := os.Executable()
	if err != nil {
		return time.Now().String() // shares nothing with any other run
	}
	return runtime.GOARCH + " " + Stamp(path)
})

// Stamp identifies a program by where it is, its size and when it was written.
func Stamp(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return path
	}
	resolved, _ := filepath.EvalSymlinks(path)
	return fmt.Sprint(resolved, " ", info.Size(), " ", info.ModTime().UnixNano())
}

// A Store is a directory of entries. A nil Store holds nothing.
type Store struct {
	Limit     int64
	directory string
}

// used holds the paths of the entries that this process has read or written, through any Store.
var used sync.Map

// Open returns the store in a directory, or nil for "".
func Open(directory string) *Store {
	if directory == "" {
		return nil
	}
	return &Store{Limit: DefaultLimit, directory: directory}
}

const (
	entrySuffix     = ".entry"
	temporarySuffix = ".part"
)

func (s *Store) path(key Key) string { return filepath.Join(s.directory, key.String()+entrySuffix) }

// A checksum is given an entry's data, and makes what follows that: its key, its length and two sums.
type checksum struct {
	size             int64
	ieee, castagnoli uint32
}

const trailerSize = sha256.Size + 16

func (c *checksum) Write(data []byte) (int, error) {
	c.size += int64(len(data))
	c.ieee, c.castagnoli = crc32.Update(c.ieee, crc32.IEEETable, data), crc32.Update(c.castagnoli, crc32.MakeTable(crc32.Castagnoli), data)
	return len(data), nil
}

func (c *checksum) trailer(key Key) []byte {
	tail := binary.LittleEndian.AppendUint64(key[:], uint64(c.size))
	return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(tail, c.ieee), c.castagnoli)
}

type checkBuffer [128 << 10]byte

var buffers = sync.Pool{New: func() any { return new(checkBuffer) }}

// get hands read the data that was put under a key, if it is intact.
func (s *Store) get(key Key, read func(data io.Reader, size int64) bool) bool {
	if s == nil {
		return false
	}
	info, err := os.Stat(s.path(key))
	if err != nil || !info.Mode().IsRegular() || info.Size() > s.Limit || info.Size() < trailerSize {
		return false
	}
	file, err := os.Open(s.path(key))
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	var sum checksum
	size, trailer := info.Size()-trailerSize, make([]byte, trailerSize)
	buffer := buffers.Get().(*checkBuffer)
	_, err = io.CopyBuffer(&sum, io.LimitReader(file, size), buffer[:])
	buffers.Put(buffer)
	if _, trailerErr := io.ReadFull(file, trailer); err != nil || trailerErr != nil || !bytes.Equal(trailer, sum.trailer(key)) {
		return false
	}
	if now := time.Now(); now.Sub(info.ModTime()) > time.Hour { // tells Trim that it is in use
		_ = os.Chtimes(s.path(key), now, now)
	}
	used.Store(s.path(key), true)
	return read(io.NewSectionReader(file, 0, size), size)
}

// put stores what write yields, unless it would take much of the store.
func (s *Store) put(key Key, write func(io.Writer) error) {
	if s == nil || os.MkdirAll(s.directory, 0o700) != nil {
		return
	}
	file, err := os.CreateTemp(s.directory, key.String()+".*"+temporarySuffix)
	if err != nil {
		return
	}
	used.Store(s.path(key), true)
	var sum checksum
	if err = write(io.MultiWriter(file, &sum)); err == nil {
		_, err = file.Write(sum.trailer(key))
	}
	if errors.Join(err, file.Close()) != nil || sum.size > s.Limit/4 || os.Rename(file.Name(), s.path(key)) != nil {
		_ = os.Remove(file.Name())
	}
}

// Trim removes the entries used longest ago until the rest fit the limit, and
// what killed runs left half written. It touches no file that it did not make.
// It keeps the entries that this process has used, so that a program
// which needs more than the limit still finds all of them next time.
func (s *Store) Trim() {
	if s == nil {
		return
	}
	listed, _ := os.ReadDir(s.directory)
	var entries []os.FileInfo
	for _, item := range listed {
		name, _, _ := strings.Cut(item.Name(), ".")
		info, err := item.Info()
		switch {
		case err != nil || len(name) != len(Key{}.String()):
		case strings.HasSuffix(item.Name(), entrySuffix):
			entries = append(entries, info)
		case strings.HasSuffix(item.Name(), temporarySuffix) && time.Since(info.ModTime()) > time.Hour:
			_ = os.Remove(filepath.Join(s.directory, item.Name()))
		}
	}
	slices.SortFunc(entries, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	total := int64(0)
	for _, entry := range entries {
		path := filepath.Join(s.directory, entry.Name())
		if total += entry.Size(); total <= s.Limit {
			continue
		}
		if _, inUse := used.Load(path); !inUse {
			_ = os.Remove(path)
		}
	}
}
