package syntax

// Config says what to load and how it is compiled.
type Config struct {
	Paths        []string // C files, or directories to search for them
	Database     string   // a compile_commands.json or its directory
	Flags        []string // compiler flags for every file
	Compiler     string   // the preprocessor; by default $CC, then cc
	KeepExpanded bool     // keep each Unit's preprocessed text

	// Cache, if set, is a directory in which parsed units are kept between
	// runs. It never changes the result.
	Cache string

	// BeforeReading, if set, is called with what Fingerprint would return, at
	// less cost. If it fails, Load stops there with its error.
	BeforeReading func(fingerprint string) error

	// Progress, if set, is called as units are read, by one goroutine at a time.
	Progress func(done, total int)
}
