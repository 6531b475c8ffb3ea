package stable

import (
	"fmt"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// Program tells a program from the others of its tree, two builds of the same files included, whatever those files hold.
func Program(program *syntax.Program) string {
	var h Hasher
	return fmt.Sprint(h.Sum(func() {
		Each(&h, program.Units, func(unit *syntax.Unit) {
			h.Text(unit.File.Abs)
			Each(&h, unit.Flags, h.Text)
		})
	}))
}
