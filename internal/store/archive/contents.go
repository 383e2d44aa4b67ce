package archive

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"yisql/internal/store/rowstore"
)

const (
	ownersFolder = "owners"
	basesFolder  = "bases"
	partsFolder  = "parts"
	logFolder    = "log"
)

// Numbers in names are hexadecimal and of one width, so that names sort as they do.
const (
	positionFormat = "%016x.%016x"
	baseFormat     = positionFormat + "-%016x"
	pieceFormat    = positionFormat + "-" + positionFormat + "-%016x"
)

func epochName(epoch uint64) string { return fmt.Sprintf("%016x.", epoch) }

func positionName(p rowstore.Position) string {
	return fmt.Sprintf(positionFormat, p.Epoch, p.Records)
}

// base is a whole copy of the data folder.
type base struct {
	// The copy has all that came before from, and nothing that came after madeAt.
	from   rowstore.Position
	madeAt time.Time
}

func (b base) name() string {
	return basesFolder + "/" + fmt.Sprintf(baseFormat, b.from.Epoch, b.from.Records, b.madeAt.UnixMicro())
}

// piece is an excerpt of the journal.
type piece struct {
	from, to rowstore.Position
	until    time.Time
}

func (p piece) name() string {
	return logFolder + "/" + shelved(fmt.Sprintf(pieceFormat, p.to.Epoch, p.to.Records, p.from.Epoch, p.from.Records, p.until.UnixMicro()))
}

// shelved cuts a name within its first position, so that no folder gets over 65,536 pieces.
func shelved(name string) string {
	const shelf = 16 + 1 + 12
	return name[:shelf] + "/" + name[shelf:]
}

// bases lists the bases, oldest first. Like pieces, it passes over other people's files.
func (a *Archive) bases(ctx context.Context) (bases []base, err error) {
	err = a.each(ctx, basesFolder, "", func(name string) bool {
		var b base
		var micros int64
		_, err := fmt.Sscanf(name, baseFormat, &b.from.Epoch, &b.from.Records, &micros)
		b.madeAt = time.UnixMicro(micros)
		if err == nil && b.name() == basesFolder+"/"+name {
			bases = append(bases, b)
		}
		return true
	})
	return bases, err
}

// pieces visits, in the order of their ends, the pieces that end after a position.
func (a *Archive) pieces(ctx context.Context, after rowstore.Position, visit func(piece) bool) error {
	return a.each(ctx, logFolder, shelved(positionName(after)), func(name string) bool {
		var p piece
		var micros int64
		_, err := fmt.Sscanf(strings.Replace(name, "/", "", 1), pieceFormat, &p.to.Epoch, &p.to.Records, &p.from.Epoch, &p.from.Records, &micros)
		p.until = time.UnixMicro(micros)
		if err != nil || p.name() != logFolder+"/"+name || !after.Before(p.to) {
			return true
		}
		return visit(p)
	})
}

// stretch is a part of the log that has no gap.
type stretch struct {
	from, to rowstore.Position
	until    time.Time
	pieces   []piece
}

func (s stretch) holds(p rowstore.Position) bool { return !p.Before(s.from) && !s.to.Before(p) }

// stretches returns the log after a position, parted at its gaps. The first stretch
// begins at the position, and is empty if no piece goes on from there.
func (a *Archive) stretches(ctx context.Context, after rowstore.Position) ([]stretch, error) {
	var pieces []piece
	err := a.pieces(ctx, after, func(p piece) bool {
		pieces = append(pieces, p)
		return true
	})
	slices.SortStableFunc(pieces, func(p, q piece) int { return p.from.Compare(q.from) })
	all := []stretch{{from: after, to: after}}
	for _, p := range pieces {
		if all[len(all)-1].to.Before(p.from) {
			all = append(all, stretch{from: p.from, to: p.from})
		}
		if last := &all[len(all)-1]; last.to.Before(p.to) {
			last.to, last.pieces = p.to, append(last.pieces, p)
			last.until = slices.MaxFunc([]time.Time{last.until, p.until}, time.Time.Compare)
		}
	}
	return all, err
}

// Span is a period to any moment of which an archive can restore.
type Span struct{ From, To time.Time }

// Spans returns what an archive can restore, oldest first, as far as its names tell.
func (a *Archive) Spans(ctx context.Context) (spans []Span, err error) {
	bases, err := a.bases(ctx)
	if err != nil {
		return nil, err
	}
	if len(bases) == 0 {
		return nil, a.errEmpty()
	}
	all, err := a.stretches(ctx, bases[0].from)
	previous := -1
	for _, b := range bases {
		span := Span{b.madeAt, b.madeAt}
		i := slices.IndexFunc(all, func(s stretch) bool { return s.holds(b.from) })
		if i >= 0 && all[i].until.After(span.To) {
			span.To = all[i].until
		}
		if i >= 0 && i == previous {
			spans[len(spans)-1].To = span.To
		} else {
			spans = append(spans, span)
		}
		previous = i
	}
	return spans, err
}

func (a *Archive) errEmpty() error {
	return fmt.Errorf("%s has no base copy: it is no archive, or its server has not yet finished the first", a.place)
}
