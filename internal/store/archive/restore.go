package archive

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"yisql/internal/store"
	"yisql/internal/store/rowstore"
)

// readsAhead is how many objects a restore fetches at once.
const readsAhead = 16

// Target is the new data folder that a restore fills.
type Target interface {
	// Append adds to a file. A file's chunks come together.
	Append(path string, chunk []byte) error
	// Finish closes the last file, and returns where the folder is.
	Finish() (dir string, err error)
}

// Restored says what a restore has made.
type Restored struct {
	// AsOf is a moment at which the source was as the copy is.
	AsOf time.Time
	// AtEnd means that the archive has nothing later.
	AtEnd bool
}

// Restore makes a folder as the source's was at a moment or, if that is zero, the latest.
func (a *Archive) Restore(ctx context.Context, moment time.Time, target Target) (_ Restored, err error) {
	if moment.After(time.Now()) {
		return Restored{}, fmt.Errorf("%s is in the future", Stamp(moment))
	}
	if moment.IsZero() {
		moment = time.UnixMicro(1<<63 - 1)
	}
	b, later, err := a.baseBefore(ctx, moment)
	if err != nil {
		return Restored{}, err
	}
	if err := a.getBase(ctx, b, target.Append); err != nil {
		return Restored{}, err
	}
	dir, err := target.Finish()
	if err != nil {
		return Restored{}, err
	}
	replayer, err := store.OpenReplayer(dir)
	if err != nil {
		return Restored{}, err
	}
	defer func() { err = errors.Join(err, replayer.Close()) }()
	log, err := a.stretches(ctx, replayer.Position)
	if err != nil {
		return Restored{}, err
	}
	reached, err := a.replay(ctx, replayer, log[0].pieces, moment)
	if err != nil {
		return Restored{}, err
	}
	end := slices.MaxFunc([]time.Time{b.madeAt, log[0].until}, time.Time.Compare)
	switch {
	case reached || !moment.After(end):
		return Restored{AsOf: moment}, nil
	case len(log) > 1 || len(later) > 0 && replayer.Position.Before(later[0].from):
		return Restored{}, a.errGap(end, replayer.Position, later)
	}
	return Restored{AsOf: end, AtEnd: true}, nil
}

// baseBefore returns the last base that was made by a moment, and those after it.
func (a *Archive) baseBefore(ctx context.Context, moment time.Time) (_ base, later []base, err error) {
	bases, err := a.bases(ctx)
	if err != nil {
		return base{}, nil, err
	}
	for i, b := range slices.Backward(bases) {
		if !b.madeAt.After(moment) {
			return b, bases[i+1:], nil
		}
	}
	if len(bases) == 0 {
		return base{}, nil, a.errEmpty()
	}
	return base{}, nil, fmt.Errorf("the archive %s reaches back only to %s", a.place, Stamp(bases[0].madeAt))
}

// replay goes through pieces, and reports whether they reach past a moment.
func (a *Archive) replay(ctx context.Context, r *rowstore.Replayer, pieces []piece, moment time.Time) (reached bool, err error) {
	name := func(i int) string { return pieces[i].name() }
	err = a.getInOrder(ctx, len(pieces), name, func(i int, items []byte) (more bool, err error) {
		reached, err = r.Replay(ctx, pieces[i].from, items, moment)
		if err != nil {
			return false, fmt.Errorf("cannot replay %s: %w", name(i), err)
		}
		return !reached, nil
	})
	if err != nil && !r.LastCommit.IsZero() && ctx.Err() == nil {
		err = fmt.Errorf("%w; the archive is whole up to %s", err, Stamp(r.LastCommit))
	}
	return reached, err
}

func (a *Archive) errGap(end time.Time, at rowstore.Position, later []base) error {
	resumes := "no later base copy was finished"
	if len(later) > 0 {
		resumes = "the next base copy is of " + Stamp(later[0].madeAt)
	}
	return fmt.Errorf("the archive %s has a gap: no piece of its log goes on from position %s. It is whole up to %s, and %s",
		a.place, positionName(at), Stamp(end), resumes)
}

// Stamp prints a moment as a restore takes it.
func Stamp(moment time.Time) string { return moment.UTC().Format("2006-01-02T15:04:05.000000Z") }

// getInOrder passes objects to use, one by one, while it wants more.
func (a *Archive) getInOrder(ctx context.Context, count int, name func(int) string, use func(int, []byte) (more bool, err error)) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type fetched struct {
		content []byte
		err     error
	}
	var pending []chan fetched
	for i := range count {
		for next := i + len(pending); next < min(count, i+readsAhead); next++ {
			result := make(chan fetched, 1)
			pending = append(pending, result)
			go func() {
				content, err := a.get(ctx, name(next))
				result <- fetched{content, err}
			}()
		}
		object := <-pending[0]
		pending = pending[1:]
		if object.err != nil {
			return object.err
		}
		if more, err := use(i, object.content); !more || err != nil {
			return err
		}
	}
	return nil
}
