package cache

import (
	"io"
	"sync"
)

// A Run is all that a command did, if it only printed and exited.
type Run struct {
	Status int
	// Files are those of its units, and Surroundings identifies what it found around them.
	Files        []string
	Surroundings string

	mutex  sync.Mutex
	writes []write
	size   int
}

type write struct {
	toError bool
	data    []byte
}

// largestRun bounds the memory that recording takes. A longer run is not kept.
const largestRun = 64 << 20

// Record returns writers that pass output on and add it to the run.
func (r *Run) Record(stdout, stderr io.Writer) (io.Writer, io.Writer) {
	return &recorder{r, stdout, false}, &recorder{r, stderr, true}
}

type recorder struct {
	run     *Run
	to      io.Writer
	toError bool
}

func (w *recorder) Write(data []byte) (int, error) {
	n, err := w.to.Write(data)
	r := w.run
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.size += len(data); err != nil || r.size > largestRun {
		r.size, r.writes = largestRun+1, nil
		return n, err
	}
	if len(r.writes) == 0 || r.writes[len(r.writes)-1].toError != w.toError {
		r.writes = append(r.writes, write{toError: w.toError})
	}
	last := &r.writes[len(r.writes)-1]
	last.data = append(last.data, data...)
	return n, nil
}

// Replay prints what the run printed, in the same order, and returns its
// status, or 2 if the output cannot be written.
func (r *Run) Replay(stdout, stderr io.Writer) int {
	for _, w := range r.writes {
		to := stdout
		if w.toError {
			to = stderr
		}
		if _, err := to.Write(w.data); err != nil {
			return 2
		}
	}
	return r.Status
}

func (r *Run) carry(c *Codec) {
	Value(c, &r.Status)
	c.Strings(&r.Files)
	c.String(&r.Surroundings)
	List(c, &r.writes, func(w *write) {
		Value(c, &w.toError)
		Flat(c, &w.data)
	})
}

// Run returns the run that was put under a key.
func (s *Store) Run(key Key) (*Run, bool) {
	run := &Run{}
	return run, s.Read(key, run.carry)
}

// PutRun stores a finished run.
func (s *Store) PutRun(key Key, run *Run) {
	if run.size <= largestRun {
		s.Write(key, run.carry)
		s.Trim()
	}
}
