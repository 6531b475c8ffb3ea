package libcall

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// followsCallbacks reports whether a staged walk knows what the library calls, and that it does so at once.
func (c *call) followsCallbacks(callbacks []libc.Callback) bool {
	return !slices.ContainsFunc(callbacks, func(callback libc.Callback) bool {
		functions, unknown := c.FunctionsIn(c.effects.Value(callback.From))
		return unknown || len(functions) > tuning.MaxFollowedCallees || callback.When != libc.During
	})
}

// callBack holds the call's arguments in registers, since a callback may rename their targets.
func (c *call) callBack(callbacks []libc.Callback) {
	first := c.Temps
	for _, arg := range c.args {
		c.Hold(arg)
	}
	reload := func() {
		for i := range c.args {
			c.args[i] = c.State.Table.Register(first + dataflow.Register(i))
		}
	}
	c.args = slices.Clone(c.args)
	var during []libc.Callback
	for _, callback := range callbacks {
		if reload(); callback.When == libc.During {
			during = append(during, callback)
		} else {
			c.callLater(callback)
		}
	}
	if len(during) > 0 {
		c.Repeat(func() {
			c.Either(len(during), func(i int) dataflow.Set {
				reload()
				c.callNow(during[i])
				return dataflow.Empty
			})
		})
	}
	for c.Temps > first {
		c.Release(c.Temps - 1)
	}
}

func (c *call) callNow(callback libc.Callback) {
	functions, unknown := c.FunctionsIn(c.effects.Value(callback.From))
	if unknown {
		functions = append(functions, nil)
	}
	result := c.Either(len(functions), func(i int) dataflow.Set {
		args := c.callbackArguments(callback, functions[i])
		if functions[i] == nil {
			return c.unknown.Call(nil, args, false)
		}
		c.log.NoteCall(functions[i], c.site)
		return c.walker.Invoke(functions[i], nil, args)
	})
	if callback.ResultTo != "" && c.State.Live {
		c.effects.Keep(callback.ResultTo, false, result)
	}
}

func (c *call) callLater(callback libc.Callback) {
	pointer := c.effects.Value(callback.From)
	functions, unknown := c.FunctionsIn(pointer)
	if callback.When == libc.AtExit {
		c.AddTo(machine.AllOf(c.Env.AtExit), pointer)
	} else {
		for _, f := range functions {
			if c.unknown.CanRunConcurrently(f) {
				c.StartThreads()
				c.unknown.Spawn(f, c.site, c.callbackArguments(callback, f))
			}
		}
	}
	if unknown || callback.When == libc.AtExit {
		c.Escape(c.UnionOf(c.callbackArguments(callback, nil)))
	}
}

// callbackArguments adds the library's own memory for each parameter of f that the model leaves out.
func (c *call) callbackArguments(callback libc.Callback, f *syntax.Function) []dataflow.Set {
	var args []dataflow.Set
	for _, p := range callback.Args {
		args = append(args, c.effects.Value(p))
	}
	for f != nil && len(args) < len(f.Params) {
		value := dataflow.Number
		if t := f.Params[len(args)].Type; t.IsPointer() || t.IsAggregate() {
			value = c.effects.Value(libc.Pointer{Source: libc.Owned})
		}
		args = append(args, value)
	}
	return args
}
