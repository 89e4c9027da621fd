// Package plain keeps source paths out of the errors that people read. The SDK's errors add the line that made them
// whenever they are formatted into another, and a panic that it recovers adds a whole stack.
package plain

import "regexp"

var source = regexp.MustCompile(` \[[^\[\]\n]+\.go:\d+\]|\nstack:\ngoroutine (?s:.*)\n`)

// Message returns an error's text without source paths.
func Message(text string) string { return source.ReplaceAllString(text, "") }
