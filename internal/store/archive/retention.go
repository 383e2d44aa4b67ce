package archive

import (
	"context"
	"regexp"
	"strings"
	"time"

	"yisql/internal/store/rowstore"
)

// partsPattern keeps pruning off other people's files.
var partsPattern = regexp.MustCompile(`^[0-9a-f]{16}\.[0-9a-f]{16}-\w+/\d+$`)

// prune removes what no restore to the horizon or later needs, and the parts of bases
// that were given up. It removes each thing before those that it depends on. No
// base whose folder begins with own may be in the making.
func (a *Archive) prune(ctx context.Context, horizon time.Time, own string) error {
	bases, err := a.bases(ctx)
	if err != nil {
		return err
	}
	var names []string
	for len(bases) > 1 && !bases[1].madeAt.After(horizon) {
		names, bases = append(names, bases[0].name()), bases[1:]
	}
	needed := map[string]bool{}
	for _, b := range bases {
		m, err := a.manifest(ctx, b)
		if err != nil {
			return err
		}
		needed[m.Folder] = true
	}
	var first, last base
	if len(bases) > 0 {
		first, last = bases[0], bases[len(bases)-1]
	}
	// Another member of the group may still be writing a base, but none that is older than the last.
	latest := positionName(last.from)
	err = a.each(ctx, partsFolder, "", func(name string) bool {
		folder, _, _ := strings.Cut(name, "/")
		if !needed[folder] && partsPattern.MatchString(name) && (folder < latest || strings.HasPrefix(folder, own)) {
			names = append(names, partsFolder+"/"+name)
		}
		return true
	})
	if err != nil {
		return err
	}
	err = a.pieces(ctx, rowstore.Position{}, func(p piece) bool {
		if first.from.Before(p.to) {
			return false
		}
		names = append(names, p.name())
		return true
	})
	if err != nil {
		return err
	}
	return a.removeAll(ctx, names)
}
