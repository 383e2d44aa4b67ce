package executor

import (
	"fmt"
	"slices"
	"strings"

	"yisql/executor/internal/run"
	"yisql/executor/internal/settings"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Format 2 corrected what regular expressions and collations mean, and computes
// numeric powers and logarithms anew. An index that format 1 computed with them
// may disagree with its table, so it is built again before any client is let in.
// In a group the leader does that for all.

// outdatedIndexes returns the indexes that have to be built again.
func outdatedIndexes(c *catalog.Catalog) (outdated []*catalog.Index) {
	for _, index := range catalog.All[*catalog.Index](c) {
		if !mayBeOutdated(index) {
			continue
		}
		// An index that calls a missing function cannot be used, or built, until that is back.
		rules, err := run.IndexRules(c, index)
		if err != nil {
			continue
		}
		for _, rule := range rules.Indexes {
			if rule.Index == index && slices.ContainsFunc(append(rule.Keys, rule.Predicate), changedMeaning) {
				outdated = append(outdated, index)
			}
		}
	}
	return outdated
}

// mayBeOutdated is true of an index whose keys or rows an earlier format computed.
func mayBeOutdated(object catalog.Object) bool {
	index, ok := object.(*catalog.Index)
	if !ok || index.Semantics == catalog.Semantics {
		return false
	}
	return index.Predicate != "" || slices.ContainsFunc(index.Keys, func(key catalog.IndexKey) bool { return key.Column < 0 })
}

func changedMeaning(e plan.Expr) (changed bool) {
	plan.Walk(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Invoke:
			changed = true // its body may use anything
		case *plan.Call:
			changed = changed || wasCorrected(e.Function)
		case *plan.Quantified:
			changed = changed || wasCorrected(e.Test.Function)
		}
		return !changed
	})
	return changed
}

func wasCorrected(f *builtin.Function) bool {
	takesPath := slices.Contains(f.Args, types.JSONPath) // for its like_regex
	isTranscendental := f.Result == types.Numeric && slices.Contains([]string{"ln", "log", "log10", "exp", "pow", "power", "^"}, f.Name)
	return f.ASCII || f.IsRegexp() || takesPath || isTranscendental
}

func (e *Engine) findOutdated() {
	e.outdated.Store(new(outdatedIndexes(e.server.Catalogs.Committed())))
}

// upgrading reports whether an outdated index is still in the catalog.
func (e *Engine) upgrading() bool {
	c := e.server.Catalogs.Committed()
	return slices.ContainsFunc(*e.outdated.Load(), func(old *catalog.Index) bool {
		index := catalog.Get[*catalog.Index](c, old.OID)
		return index != nil && index.Space == old.Space
	})
}

func (e *Engine) upgradeIndexes() error {
	if !e.upgrading() {
		return nil
	}
	for _, index := range outdatedIndexes(e.server.Catalogs.Committed()) {
		if err := e.upgradeIndex(index); err != nil {
			return err
		}
	}
	return nil
}

// upgradeIndex rebuilds an index. Rows that its expressions now refuse, or that
// they make equal, matter more than the index does: it is then dropped.
func (e *Engine) upgradeIndex(index *catalog.Index) error {
	c := e.server.Catalogs.Committed()
	name := c.QualifiedName(index.OID)
	database := catalog.Get[*catalog.Database](c, c.DatabaseOf(index.OID))
	client := &maintenanceClient{}
	s := newSession(e, client, Login{Database: database.Name}, e.firstSuperuser(), database, settings.Defaults())
	defer s.Close()
	execute := func(text string) error {
		if _, err := s.Query(text); err != nil {
			s.Fail()
			return err
		}
		_, err := s.Sync()
		return err
	}
	log := e.config.Log.With().Str("database", database.Name).Str("index", name).Logger()
	log.Warn().Msg("rebuilding an index whose expression has a corrected meaning")
	refusal := execute("REINDEX INDEX " + name)
	if refusal == nil || !isAboutData(refusal) {
		return refusal
	}
	if err := execute(fmt.Sprintf("SELECT pg_get_indexdef(%d); DROP INDEX %s", index.OID, name)); err != nil {
		return err
	}
	log.Error().Str("sqlstate", string(pgerr.From(refusal).Code)).Str("definition", client.answer).
		Msg("the index no longer fits its rows, and was dropped; correct the rows and create it again")
	return nil
}

// isAboutData is true of data exceptions and violated constraints.
func isAboutData(err error) bool {
	code := string(pgerr.From(err).Code)
	return strings.HasPrefix(code, "22") || strings.HasPrefix(code, "23")
}

// maintenanceClient is the client of the engine's own statements.
type maintenanceClient struct {
	Client // none of them is a COPY
	answer string
}

func (*maintenanceClient) Describe([]Column) error        { return nil }
func (*maintenanceClient) Complete(string) error          { return nil }
func (*maintenanceClient) Notice(string, *pgerr.Error)    {}
func (*maintenanceClient) ParameterStatus(string, string) {}
func (*maintenanceClient) Terminate(*pgerr.Error)         {}

func (c *maintenanceClient) Row(values []types.Value) error {
	c.answer = values[0].Text()
	return nil
}
