// Package lsp is a language server that shows points-to facts in an editor.
//
// Notifications change the open documents and wake the trees that hold them.
// Each tree is analysed on a goroutine of its own, and yields a snapshot that
// never changes. A request sees the documents and snapshots of the moment at
// which it came, and never waits for an analysis: an alignment carries each
// answer from the text that was analysed to the text as it is now.
//
// Messages go through sourcegraph/jsonrpc2, in the types of tliron/glsp. Those
// end at version 3.16 of the protocol, so protocol.go adds what 3.17 brought.
// glsp's own server is not used: it answers one request at a time, and ends at
// the first malformed message.
package lsp

import "time"

const (
	// typingPause is how long an analysis waits for the next key.
	typingPause = 100 * time.Millisecond

	// idlePause is how long after an analysis memory is given back. Doing so at once would delay the next.
	idlePause = 3 * time.Second

	// The disk is polled every shortestPoll, or less often so as to take one part in pollShare of a core.
	shortestPoll = 500 * time.Millisecond
	pollShare    = 50

	// reasonTime is what a hover may spend on saying how its targets arrived.
	reasonTime = 20 * time.Millisecond

	// progressInterval is as often as a reader can follow.
	progressInterval = 200 * time.Millisecond

	// draftAbove is the size in expressions from which a tree takes long enough
	// that an edited file is first analysed alone.
	draftAbove = 150_000

	// A hover must fit a window.
	mostExplained = 6  // targets with their steps
	mostListed    = 24 // targets in all
	mostSteps     = 7

	// mostWarnings bounds the causes of unread code that are shown.
	mostWarnings = 30
)
