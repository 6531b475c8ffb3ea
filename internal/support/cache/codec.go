package cache

import (
	"bufio"
	"encoding/binary"
	"io"
	"unsafe"
)

// A Codec writes values to an entry or reads them back, so that one function
// describes a format in both directions. Large values go straight between the
// file and their own memory: touching a buffer for the whole entry costs more than reading it.
type Codec struct {
	writer *bufio.Writer // which keeps the first error
	reader *bufio.Reader
	left   int64 // bytes to read
	failed bool
}

const bufferSize = 16 << 10

// Reading reports which way values go.
func (c *Codec) Reading() bool { return c.reader != nil }

// Read fills in a value from an entry, and reports whether there was one.
func (s *Store) Read(key Key, carry func(*Codec)) bool {
	return s.get(key, func(data io.Reader, size int64) bool {
		c := &Codec{reader: bufio.NewReaderSize(data, bufferSize), left: size}
		carry(c)
		return !c.failed && c.left == 0
	})
}

// Write stores a value. Call Trim after the last one.
func (s *Store) Write(key Key, carry func(*Codec)) {
	s.put(key, func(to io.Writer) error { return encode(to, carry) })
}

func encode(to io.Writer, carry func(*Codec)) error {
	c := &Codec{writer: bufio.NewWriterSize(to, bufferSize)}
	carry(c)
	return c.writer.Flush()
}

// bytes carries memory whose size both directions know.
func (c *Codec) bytes(memory []byte) {
	if !c.Reading() {
		_, _ = c.writer.Write(memory)
	} else if _, err := io.ReadFull(c.reader, memory); err != nil {
		c.failed, c.left = true, 0
	} else {
		c.left -= int64(len(memory))
	}
}

// length carries a count of items that each take at least size bytes.
func (c *Codec) length(n, size int) int {
	const width = 4
	if !c.Reading() {
		c.bytes(binary.LittleEndian.AppendUint32(c.writer.AvailableBuffer(), uint32(n)))
		return n
	}
	next, err := c.reader.Peek(width)
	if err == nil {
		n, c.left = int(binary.LittleEndian.Uint32(next)), c.left-width
		_, err = c.reader.Discard(width)
	}
	if err != nil || n < 0 || int64(n) > c.left/int64(size) {
		c.failed, c.left = true, 0
		return 0
	}
	return n
}

// String carries a string.
func (c *Codec) String(s *string) {
	if n := c.length(len(*s), 1); c.Reading() {
		text := make([]byte, n)
		c.bytes(text)
		*s = unsafe.String(unsafe.SliceData(text), n)
	} else {
		_, _ = c.writer.WriteString(*s)
	}
}

// Strings carries a list of strings.
func (c *Codec) Strings(list *[]string) { List(c, list, c.String) }

// List carries a slice, with a function that carries one item.
func List[T any](c *Codec, list *[]T, item func(*T)) {
	if n := c.length(len(*list), 1); c.Reading() && n > 0 {
		*list = make([]T, n)
	}
	for i := range *list {
		item(&(*list)[i])
	}
}

// Map carries a map, in any order. A nil map stays nil.
func Map[K comparable, V any](c *Codec, m *map[K]V, key func(*K), value func(*V)) {
	exists := *m != nil
	Value(c, &exists)
	n := c.length(len(*m), 1)
	var k K
	var v V
	if !c.Reading() {
		for k, v = range *m {
			key(&k)
			value(&v)
		}
	} else if exists {
		*m = make(map[K]V, n)
		for range n {
			v = *new(V)
			key(&k)
			value(&v)
			(*m)[k] = v
		}
	}
}

// Flat carries a slice as it is in memory, which is many times faster than
// any encoder. T must hold no pointer. Keys differ between builds, so an entry
// is only read by the program that wrote it. Reading uses the room of the list, if that is enough.
func Flat[T any](c *Codec, list *[]T) {
	size := int(unsafe.Sizeof(*new(T)))
	n := c.length(len(*list), size)
	if c.Reading() && n > cap(*list) {
		*list = make([]T, n)
	} else if c.Reading() {
		*list = (*list)[:n]
	}
	c.bytes(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*list))), n*size))
}

// Value carries one value that holds no pointer.
func Value[T any](c *Codec, value *T) {
	c.bytes(unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value)))
}
