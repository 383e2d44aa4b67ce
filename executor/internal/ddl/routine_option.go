package ddl

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() { handle((*definer).alterFunction) }

func (r *definer) alterFunction(d *plan.AlterFunction) error {
	object, err := r.resolve(d.Target, shareUpdateExclusive)
	if err != nil {
		return err
	}
	err = edit(r, object.Head().OID, func(function *catalog.Function) error { return r.applyOptions(function, &d.Options) })
	if err != nil {
		return err
	}
	return r.checkIndexedFunctions()
}

func (r *definer) applyOptions(function *catalog.Function, o *plan.RoutineOptions) error {
	switch {
	case function.Procedure && (o.Volatility != "" || o.Parallel != "" || o.Strict != nil || o.Leakproof != nil || o.Cost != 0 || o.Rows != 0):
		return pgerr.New(pgerr.InvalidFunctionDefinition, "invalid attribute in procedure definition")
	case o.Rows != 0 && !function.ReturnsSet:
		return pgerr.New(pgerr.InvalidParameterValue, "ROWS is not applicable when function does not return a set")
	case o.Leakproof != nil && *o.Leakproof:
		if err := r.session.Access().RequireSuperuser("define a leakproof function"); err != nil {
			return err
		}
	}
	o.Apply(function)
	config := function.Config()
	for _, setting := range o.Settings {
		var err error
		if config, err = r.configured(config, setting); err != nil {
			return err
		}
	}
	function.SetConfig(config)
	return nil
}

// configured returns a function's SET clauses with one more, or one less.
func (r *definer) configured(config []string, setting plan.RoutineSetting) (_ []string, err error) {
	isSame := func(entry string) bool { return strings.HasPrefix(strings.ToLower(entry), setting.Name+"=") }
	switch {
	case setting.Reset && setting.Name == "":
		return nil, nil
	case setting.Reset:
		return slices.DeleteFunc(config, isSame), nil
	case setting.FromCurrent:
		if _, setting.Value, err = r.session.Setting(setting.Name); err != nil {
			return nil, err
		}
	}
	spelling, err := r.trySetting(setting.Name, setting.Value)
	if err != nil {
		return nil, err
	}
	entry := spelling + "=" + setting.Value
	if i := slices.IndexFunc(config, isSame); i >= 0 {
		return slices.Replace(config, i, i+1, entry), nil
	}
	return append(config, entry), nil
}

// trySetting checks that a function could have a setting, and returns how its name is spelled.
func (r *definer) trySetting(name, text string) (spelling string, _ error) {
	if name == "role" || name == "session_authorization" || strings.HasPrefix(name, "transaction_") {
		return "", pgerr.Unsupported("SET %s in a function's definition", name)
	}
	if strings.Contains(name, "=") {
		return "", pgerr.New(pgerr.InvalidName, `invalid configuration parameter name "%s"`, name)
	}
	defer r.session.Settings.Restore(r.session.Settings.Save())
	if err := r.session.Set(name, text, true); err != nil {
		return "", err
	}
	spelling, _, err := r.session.Setting(name)
	return spelling, err
}

// isOfKind reports whether a statement about functions, procedures or routines covers one.
func isOfKind(function *catalog.Function, kind plan.Kind) bool {
	return kind == plan.RoutineKind || function.Procedure == (kind == plan.ProcedureKind)
}
