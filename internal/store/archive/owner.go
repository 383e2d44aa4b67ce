package archive

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"yisql/internal/store/rowstore"
)

// namesFile, in a single server's data folder, lists the names under which it may own an archive.
const namesFile = "ARCHIVE"

// ErrForeign is the cause when an archive belongs to another server.
var ErrForeign = errors.New("it holds another server's history; give this one an empty archive")

func (a *Archive) errForeign() error {
	return fmt.Errorf("cannot use the archive %s: %w", a.place, ErrForeign)
}

// owner is the identity under which a server writes to an archive.
type owner struct {
	name string
	// earlier are the names of a single server's earlier runs, which are kept in file.
	earlier []string
	file    string
}

func groupOwner(group string) *owner { return &owner{name: "group-" + group} }

func serverOwner(dataDir string) (*owner, error) {
	o := &owner{name: "server-" + rand.Text(), file: filepath.Join(dataDir, namesFile)}
	names, err := os.ReadFile(o.file)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	o.earlier = strings.Fields(string(names))
	return o, nil
}

func (o *owner) object() string { return ownersFolder + "/" + o.name }

func (o *owner) knows(name string) bool { return name == o.name || slices.Contains(o.earlier, name) }

// remember records the owner's name before any archive has it. It keeps the last few
// others, so that a folder can go back to an archive that it used a while ago.
func (o *owner) remember() error {
	const most = 100
	if o.file == "" {
		return nil
	}
	names := append(slices.Clone(o.earlier[max(0, len(o.earlier)-most):]), o.name, "")
	return writeFile(o.file, []byte(strings.Join(names, "\n")))
}

// forget makes a stale copy of a folder a stranger to the archive of its original.
func (o *owner) forget() error {
	o.earlier = nil
	return o.remember()
}

// predecessors returns the objects of an owner's earlier names, and whether the archive
// has any owner. It fails if one is a stranger.
func (a *Archive) predecessors(ctx context.Context, o *owner) (objects []string, owned bool, err error) {
	foreign := false
	err = a.each(ctx, ownersFolder, "", func(name string) bool {
		if !strings.HasPrefix(name, "server-") && !strings.HasPrefix(name, "group-") {
			return true
		}
		if name != o.name {
			objects = append(objects, ownersFolder+"/"+name)
		}
		owned, foreign = true, !o.knows(name)
		return !foreign
	})
	if foreign {
		return nil, true, a.errForeign()
	}
	return objects, owned, err
}

// claim makes o the one owner of an archive that is its own, or is empty.
func (a *Archive) claim(ctx context.Context, o *owner, empty bool) error {
	earlier, owned, err := a.predecessors(ctx, o)
	if err != nil {
		return err
	}
	if !owned && !empty {
		return a.errForeign()
	}
	for _, object := range earlier {
		// This refuses the archive of a newer yisql.
		if _, err := a.get(ctx, object); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := o.remember(); err != nil {
		return err
	}
	if err := a.put(ctx, o.object()); err != nil {
		return err
	}
	earlier, _, err = a.predecessors(ctx, o)
	if errors.Is(err, ErrForeign) {
		return errors.Join(err, a.removeAll(ctx, []string{o.object()}))
	}
	if err != nil {
		return err
	}
	return a.removeAll(ctx, earlier)
}

// isStale reports whether an archive that o has not written to in this run holds more
// than its folder did when it opened. The folder is then an old copy of the owner's.
func (o *owner) isStale(origin, archived rowstore.Position) bool {
	return o.file != "" && origin.Before(archived)
}
