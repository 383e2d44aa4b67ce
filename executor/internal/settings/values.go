// Package settings holds the run-time parameters of SET and SHOW.
//
// A [Values] never changes: setting something makes a new one. So a transaction
// undoes its SETs by going back to a pointer, and a plan knows by comparing one
// whether anything that it relied on may differ.
package settings

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/charset"
	"yisql/internal/lang/textsearch"
)

// maxCustom bounds the dotted names that one session may invent.
const maxCustom = 1000

// Values is one state of all settings. The fields are those that have an effect.
type Values struct {
	SearchPath, ApplicationName string
	Location                    *time.Location
	ExtraFloatDigits            int
	ISOIntervals                bool
	// Encoding is the client's, or nil if its text needs no conversion.
	Encoding *charset.Encoding

	StatementTimeout, LockTimeout, IdleInTransactionTimeout time.Duration

	SynchronousCommit, CheckFunctionBodies bool
	// CheckAsserts is plpgsql.check_asserts.
	CheckAsserts bool
	// RepeatableRead and ReadOnly are the defaults for new transactions.
	RepeatableRead, ReadOnly bool
	SeqScan, IndexScan       bool
	RowSecurity              bool
	// Notices and Warnings say what the client wants to hear.
	Notices, Warnings bool
	// Replica means that session_replication_role is replica.
	Replica bool
	// Width is hnsw.ef_search, or 0 while that has not been set.
	Width  int
	Search textsearch.Settings
	Roles  Roles

	// texts has what differs from the defaults, by name in lower case.
	texts map[string]string
}

var defaults = func() *Values {
	v := &Values{texts: map[string]string{}}
	for _, d := range definitions {
		if d.kind.parse != nil {
			if _, err := d.kind.parse(v, d.name, d.boot); err != nil {
				panic(err)
			}
		}
	}
	v.Width = 0
	return v
}()

// Defaults returns the values of a session that has set nothing.
func Defaults() *Values { return defaults }

// With returns v with one setting changed.
func (v *Values) With(name, text string) (*Values, error) {
	name = strings.ToLower(name)
	d, err := find(name)
	if err != nil {
		return nil, err
	}
	next := *v
	_, isSet := v.texts[name]
	switch {
	case d == nil && len(v.texts) >= maxCustom && !isSet:
		return nil, pgerr.New(pgerr.ProgramLimitExceeded, "a session can have at most %d custom parameters", maxCustom)
	case d == nil:
	case d.kind.parse == nil:
		return nil, pgerr.New(pgerr.CantChangeRuntimeParam, `parameter "%s" cannot be changed`, d.name)
	default:
		if text, err = d.kind.parse(&next, d.name, text); err != nil {
			return nil, err
		}
	}
	next.texts = maps.Clone(v.texts)
	next.texts[name] = text
	return &next, nil
}

// Reset returns v with one setting as it is in base.
func (v *Values) Reset(name string, base *Values) (*Values, error) {
	name = strings.ToLower(name)
	text, wasSet := base.texts[name]
	d := byName[name]
	if d != nil && !wasSet {
		text = d.boot
	}
	next, err := v.With(name, text)
	if err == nil && d != nil && !wasSet {
		delete(next.texts, name)
		if name == searchWidth {
			next.Width = 0
		}
	}
	return next, err
}

// Get returns a setting's name as PostgreSQL spells it, and its value.
func (v *Values) Get(name string) (spelling, text string, err error) {
	name = strings.ToLower(name)
	text, isSet := v.texts[name]
	switch d := byName[name]; {
	case d != nil && isSet:
		return d.name, text, nil
	case d != nil:
		return d.name, d.boot, nil
	case isSet:
		return name, text, nil
	}
	return "", "", unrecognized(name)
}

// find returns nil for a custom name.
func find(name string) (*definition, error) {
	prefix, _, dotted := strings.Cut(name, ".")
	switch d := byName[name]; {
	case d != nil:
		return d, nil
	case !dotted:
		return nil, unrecognized(name)
	case slices.Contains([]string{"hnsw", "ivfflat", "diskann", "yi"}, prefix):
		return nil, pgerr.New(pgerr.InvalidName, `invalid configuration parameter name "%s"`, name).
			WithDetail(`"%s" is a reserved prefix.`, prefix)
	}
	return nil, nil
}

func unrecognized(name string) error {
	return pgerr.New(pgerr.UndefinedObject, `unrecognized configuration parameter "%s"`, name)
}

// Setting describes a built-in setting, as pg_settings does.
type Setting struct {
	Name, Value, Default, Type, Description string
	// Fixed settings cannot be set. Reported ones are sent to the client as they change.
	Fixed, Reported, Changed bool
}

// All yields the built-in settings in order of name.
func (v *Values) All() iter.Seq[Setting] {
	return func(yield func(Setting) bool) {
		for _, name := range sortedNames {
			d := byName[name]
			text, changed := v.texts[name]
			if !changed {
				text = d.boot
			}
			if !yield(Setting{
				Name: d.name, Value: text, Default: d.boot, Type: cmp.Or(d.kind.name, "string"), Description: d.description,
				Fixed: d.kind.parse == nil, Reported: slices.Contains(reported, d.name), Changed: changed,
			}) {
				return
			}
		}
	}
}
