package archive

import (
	"context"
	"strings"
	"time"

	"yisql/internal/store/rowstore"
)

// prune removes what no restore to the horizon or later needs, and the parts of bases
// that were given up. It removes each thing before those that it depends on.
func (a *Archive) prune(ctx context.Context, horizon time.Time) error {
	bases, err := a.bases(ctx)
	if err != nil || len(bases) == 0 {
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
	// A base that another member of the group is still writing begins no earlier than the last.
	latest := positionName(bases[len(bases)-1].from)
	err = a.each(ctx, partsFolder, "", func(name string) bool {
		if folder, _, _ := strings.Cut(name, "/"); folder < latest && !needed[folder] {
			names = append(names, partsFolder+"/"+name)
		}
		return true
	})
	if err != nil {
		return err
	}
	err = a.pieces(ctx, rowstore.Position{}, func(p piece) bool {
		if bases[0].from.Before(p.to) {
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
