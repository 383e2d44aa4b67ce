package catalog

import "strings"

// PLpgSQL is the name of the procedural language, and of the extension that stands
// for it. Every database has that extension, which is not stored.
const PLpgSQL = "plpgsql"

// Mode is a letter of pg_proc.proargmodes.
type Mode byte

// The modes of a parameter. TableColumn is one of RETURNS TABLE.
const (
	In          Mode = 'i'
	Out         Mode = 'o'
	InOut       Mode = 'b'
	TableColumn Mode = 't'
)

// Parameter is one of a function's arguments or result columns, or both.
type Parameter struct {
	Argument
	Mode Mode
}

// IsInput reports whether it is among the function's Args.
func (p Parameter) IsInput() bool { return p.Mode == In || p.Mode == InOut }

// IsOutput reports whether it is among the function's Columns.
func (p Parameter) IsOutput() bool { return p.Mode != In }

// Parameters lists them in the order in which they were declared.
func (f *Function) Parameters() []Parameter {
	modes := f.Modes
	if modes == "" {
		column := Out
		if f.ReturnsSet {
			column = TableColumn
		}
		modes = strings.Repeat(string(In), len(f.Args)) + strings.Repeat(string(column), len(f.Columns))
	}
	list, args, columns := make([]Parameter, len(modes)), f.Args, f.Columns
	for i := range list {
		p := &list[i]
		p.Mode = Mode(modes[i])
		if p.IsOutput() {
			p.Argument, columns = columns[0], columns[1:]
		}
		if p.IsInput() {
			p.Argument, args = args[0], args[1:]
		}
	}
	return list
}

// CallArgs returns what a call passes. For a procedure that includes the outputs.
func (f *Function) CallArgs() (args []Argument) {
	if !f.Procedure {
		return f.Args
	}
	for _, p := range f.Parameters() {
		args = append(args, p.Argument)
	}
	return args
}

const searchPathPrefix = "search_path="

// Config returns the function's SET clauses, each as "name=value".
func (f *Function) Config() []string {
	if f.SearchPath != nil {
		return []string{searchPathPrefix + *f.SearchPath}
	}
	return f.Settings
}

// SetConfig replaces what Config returns.
func (f *Function) SetConfig(config []string) {
	f.SearchPath, f.Settings = nil, config
	if len(config) != 1 || f.Language != "" {
		return
	}
	if path, ok := strings.CutPrefix(config[0], searchPathPrefix); ok {
		f.SearchPath, f.Settings = &path, nil
	}
}
