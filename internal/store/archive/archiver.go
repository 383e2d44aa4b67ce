package archive

import (
	"context"
	"errors"
	"io/fs"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"yisql/internal/store"
	"yisql/internal/store/rowstore"
)

const (
	// interval is how often the journal is written out, if it has anything.
	interval = 500 * time.Millisecond
	// largestObject bounds a piece or a part, but for one large row.
	largestObject = 4 << 20
	// patience is how long a server waits for its archive as it starts or stops.
	patience = 5 * time.Second
)

// Config is what an Archiver needs.
type Config struct {
	// Store must have a journal of JournalBytes. It is in the folder Dir.
	Store        *store.Store
	JournalBytes int
	Dir          string
	// Group, for a member, returns the name of its group.
	Group func() string
	// Keep is how far back a restore must be able to go.
	Keep time.Duration
	Log  zerolog.Logger
}

// Archiver keeps an archive up to date, for as long as its store may write.
type Archiver struct {
	archive *Archive
	config  Config
	rows    *rowstore.Store
	owner   *owner
	stop    context.CancelFunc
	running sync.WaitGroup

	// claimed is the epoch in which it found the archive to be its own, or zero. wrote
	// means that it ever did. These belong to the goroutine that writes the log.
	claimed uint64
	wrote   bool
	end     rowstore.Position // of the log

	mu     sync.Mutex
	latest base // the newest, or zero
	// unbroken is where the log's last stretch begins. A base must be made from there on.
	unbroken rowstore.Position
	// lacking is since when no base has been, or zero.
	lacking             time.Time
	lastGap             time.Time
	rest                time.Duration // between one base and the next that a gap calls for
	leading             bool
	logFault, baseFault error
}

// Start begins to archive. It fails if the archive is plainly another server's, but
// not if it is out of reach.
func (a *Archive) Start(config Config) (_ *Archiver, err error) {
	r := &Archiver{archive: a, config: config, rows: config.Store.Rows, lacking: time.Now()}
	if config.Group == nil {
		if r.owner, err = serverOwner(config.Dir); err != nil {
			return nil, err
		}
		if err := withPatience(r.writeLog); errors.Is(err, ErrForeign) {
			return nil, err
		}
	}
	var ctx context.Context
	ctx, r.stop = context.WithCancel(context.Background())
	r.running.Go(func() { r.repeat(ctx, r.writeLog, &r.logFault, r.rows.JournalDue()) })
	r.running.Go(func() { r.repeat(ctx, r.writeBase, &r.baseFault, nil) })
	return r, nil
}

func withPatience(step func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return step(ctx)
}

// repeat takes a step at each interval, or when it is due, and less often while it fails.
func (r *Archiver) repeat(ctx context.Context, step func(context.Context) error, fault *error, due <-chan struct{}) {
	for failures := 0; ; {
		err := step(ctx)
		if ctx.Err() != nil {
			return
		}
		r.locked(func() { *fault = err })
		hurry := due
		switch {
		case err != nil:
			if failures%60 == 0 {
				r.config.Log.Error().Err(err).Msg("cannot archive; will try again")
			}
			failures, hurry = failures+1, nil
		case failures > 0:
			r.config.Log.Info().Msg("archiving again")
			failures = 0
		}
		select {
		case <-ctx.Done():
			return
		case <-hurry:
		case <-time.After(interval * time.Duration(min(1+failures, 10))):
		}
	}
}

func (r *Archiver) locked(do func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	do()
}

// writeLog empties the journal into the archive, if this server is the one to.
func (r *Archiver) writeLog(ctx context.Context) error {
	if r.rows.Writable() != nil {
		r.resign()
		r.locked(func() { r.lacking = time.Now() })
		return nil
	}
	if epoch := r.rows.Position().Epoch; r.claimed != epoch {
		r.resign()
		if err := r.takeOver(ctx); err != nil {
			return err
		}
		r.claimed = epoch
	}
	return r.drain(ctx)
}

func (r *Archiver) resign() {
	r.claimed = 0
	r.locked(func() { r.leading = false })
}

// takeOver claims the archive, and finds where it ends.
func (r *Archiver) takeOver(ctx context.Context) error {
	if r.config.Group != nil {
		r.owner = groupOwner(r.config.Group())
	}
	bases, err := r.archive.bases(ctx)
	if err != nil {
		return err
	}
	var latest base
	if len(bases) > 0 {
		latest = bases[len(bases)-1]
	}
	log, err := r.archive.stretches(ctx, latest.from)
	if err != nil {
		return err
	}
	last := log[len(log)-1]
	if !r.wrote && r.owner.isStale(r.rows.Origin(), last.to) {
		return errors.Join(r.archive.errForeign(), r.refuseForGood(ctx))
	}
	if err := r.archive.claim(ctx, r.owner, last.to == rowstore.Position{}); err != nil {
		return err
	}
	r.wrote, r.end = true, last.to
	r.locked(func() {
		r.leading, r.latest = true, latest
		r.noteStretch(last.from)
	})
	return nil
}

// refuseForGood keeps a stale folder from taking over once its own history has grown
// past the archive's. An archive that was never its own gives it no cause.
func (r *Archiver) refuseForGood(ctx context.Context) error {
	_, _, err := r.archive.predecessors(ctx, r.owner)
	if errors.Is(err, ErrForeign) {
		return nil
	}
	return errors.Join(err, r.owner.forget())
}

// noteStretch records where the log's last stretch begins. The caller holds mu.
func (r *Archiver) noteStretch(from rowstore.Position) {
	r.unbroken = from
	switch whole := !r.latest.madeAt.IsZero() && !r.latest.from.Before(from); {
	case whole:
		r.lacking = time.Time{}
	case r.lacking.IsZero():
		r.lacking = time.Now()
	}
}

func (r *Archiver) objectBytes() int { return min(largestObject, r.config.JournalBytes/4) }

func (r *Archiver) drain(ctx context.Context) error {
	for more := true; more; {
		e, err := r.rows.ReadJournal(r.end, r.objectBytes())
		if err != nil || !r.end.Before(e.To) {
			return err
		}
		if err := r.checkClaim(ctx); err != nil {
			return err
		}
		if len(e.Items) > 0 {
			if err := r.archive.put(ctx, piece{e.From, e.To, e.Until}.name(), e.Items...); err != nil {
				return err
			}
		}
		if r.end.Before(e.From) {
			r.noteGap(e.From)
		}
		r.end = e.To
		// This forgets what was written. A trickle waits for the next interval.
		more = r.rows.TrimJournal(r.end) >= r.objectBytes()
	}
	return nil
}

// checkClaim fails if a copy of the folder has taken over, or somebody has emptied the archive.
func (r *Archiver) checkClaim(ctx context.Context) error {
	_, err := r.archive.get(ctx, r.owner.object())
	if errors.Is(err, fs.ErrNotExist) {
		r.resign()
	}
	return err
}

func (r *Archiver) noteGap(resumes rowstore.Position) {
	if r.end != (rowstore.Position{}) {
		r.config.Log.Warn().Msg("the archive's log has a gap, as after a crash or an outage; taking a new base copy")
	}
	r.locked(func() {
		r.lastGap = time.Now()
		r.noteStretch(resumes)
	})
}

// Status is how an archive stands. It is zero on a follower.
type Status struct {
	// Lag is how old the oldest change is that a restore would lack.
	Lag     time.Duration
	Failing bool
	// LastBase is zero if there is none.
	LastBase time.Time
}

// Status returns the present figures.
func (r *Archiver) Status() Status {
	if r.rows.Writable() != nil {
		return Status{}
	}
	unwritten := r.rows.JournalSince()
	r.mu.Lock()
	defer r.mu.Unlock()
	s := Status{Failing: r.logFault != nil || r.baseFault != nil, LastBase: r.latest.madeAt}
	for _, since := range []time.Time{unwritten, r.lacking} {
		if !since.IsZero() {
			s.Lag = max(s.Lag, time.Since(since))
		}
	}
	return s
}

// Stop must come before the store is closed.
func (r *Archiver) Stop() {
	r.stop()
	r.running.Wait()
}

// Finish writes the rest of the journal once the store has closed cleanly, so that
// the next start needs no new base.
func (r *Archiver) Finish() {
	if r.claimed == 0 {
		return
	}
	err := withPatience(func(ctx context.Context) (err error) {
		for err == nil && !r.rows.JournalSince().IsZero() {
			err = r.drain(ctx)
		}
		return err
	})
	if err != nil {
		r.config.Log.Error().Err(err).Msg("the archive lacks the last changes")
	}
}
