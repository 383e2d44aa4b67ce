package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The rows of one bucket stand for a document. Each of the first half of the
// documents has a folder of its own, and the rest share one. Person 1 is in team 1,
// which owns the first {few} documents, all under folder -1. Person 2, team 2 and
// folder -2 have the second half.
const (
	permissionSchema = `
		CREATE TABLE {t}_doc (doc int PRIMARY KEY, team int);
		INSERT INTO {t}_doc SELECT d, CASE WHEN d < {few} THEN 1 WHEN d >= {half} THEN 2 ELSE 3 + d / 3 END FROM generate_series(0, 2 * {half} - 1) d;
		CREATE INDEX ON {t}_doc (team);
		CREATE TABLE {t}_member (person int, team int, PRIMARY KEY (person, team));
		INSERT INTO {t}_member SELECT DISTINCT team, team FROM {t}_doc;
		CREATE TABLE {t}_folder (folder int PRIMARY KEY, parent int);
		INSERT INTO {t}_folder SELECT doc, -team FROM {t}_doc WHERE doc <= {half} UNION ALL SELECT -team, NULL FROM {t}_member;
		CREATE INDEX ON {t}_folder (parent);
		CREATE INDEX {t}_by_doc ON {t} (bucket);
		CREATE INDEX {t}_by_folder ON {t} ((least(bucket, {half})));
		ANALYZE {t}, {t}_doc, {t}_member, {t}_folder`
	permissionCleanup = "DROP TABLE IF EXISTS {t}_doc, {t}_member, {t}_folder; DROP INDEX IF EXISTS {t}_by_doc, {t}_by_folder"
)

// permissionShapes are ways to ask for the rows that {person} may read.
var permissionShapes = []struct{ name, where string }{
	{"two joins", " c JOIN {t}_doc d ON d.doc = c.bucket JOIN {t}_member m ON m.team = d.team WHERE m.person = {person}"},
	{"EXISTS", " c WHERE EXISTS (SELECT FROM {t}_doc d WHERE d.doc = c.bucket AND d.team = {person})"},
	{"OR", " WHERE least(bucket, {half}) = {first} OR bucket BETWEEN {first} + 1 AND {first} + {few} - 1"},
	{"LEFT JOIN", " c LEFT JOIN {t}_doc d ON d.doc = c.bucket WHERE d.team = {person}"},
	{"recursive IN", ` WHERE least(bucket, {half}) IN (WITH RECURSIVE tree AS (SELECT folder FROM {t}_folder WHERE folder = -{person}
		UNION ALL SELECT f.folder FROM {t}_folder f JOIN tree ON f.parent = tree.folder) SELECT folder FROM tree)`},
}

// A reader is a person, with the documents from first up to end.
type reader struct {
	name               string
	person, first, end int
}

func (r *run) permissions(ctx context.Context) (err error) {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	const fewRows, half = 20, buckets / 2
	few := min(max(fewRows*buckets/max(len(r.liveIDs(buckets)), 1), 1), half)
	spell := func(s *server, sql string, who reader) string {
		return strings.NewReplacer("{t}", r.tableOn(s), "{few}", fmt.Sprint(few), "{half}", fmt.Sprint(half),
			"{person}", fmt.Sprint(who.person), "{first}", fmt.Sprint(who.first)).Replace(sql)
	}
	onEach := func(ctx context.Context, activity, sql string) error {
		return r.inTurn(0, activity, func(s *server) error {
			_, err := s.exec(ctx, spell(s, sql, reader{}))
			return err
		})
	}
	defer func() {
		err = errors.Join(err, onEach(context.WithoutCancel(ctx), "dropping the tables", permissionCleanup))
	}()
	if err := onEach(ctx, "making the tables", permissionSchema); err != nil {
		return err
	}
	for _, who := range []reader{{fmt.Sprint(len(r.liveIDs(few)), " rows"), 1, 0, few}, {"half the rows", 2, half, buckets}} {
		ids := slices.DeleteFunc(r.liveIDs(who.end), func(id int) bool { return bucket(id) < who.first })
		t := newTruth(r.data, r.distance, ids, sampleQueries, r.k)
		for _, shape := range permissionShapes {
			how := func(s *server) search {
				return search{where: spell(s, shape.where, who), setup: "SET hnsw.iterative_scan = relaxed_order"}
			}
			if err := r.compareWithPlain(ctx, shape.name+", "+who.name, how, t); err != nil {
				return err
			}
		}
	}
	return nil
}

// compareWithPlain records a search's recall, its rate, and its cost against one with no filter in the same turn.
func (r *run) compareWithPlain(ctx context.Context, name string, how func(*server) search, t *truth) error {
	err := r.inTurn(0, "recall "+name, func(s *server) error {
		recall, _, err := r.measureRecall(ctx, s, how(s), t)
		if err == nil {
			r.record(s, name, recallUnit, recall)
		}
		return err
	})
	if err != nil {
		return err
	}
	return r.alternate(name, func(s *server) error {
		plain, err := r.measureRate(ctx, s, "", r.duration/2, r.searchJob(s, ""))
		if err != nil {
			return err
		}
		rate, err := r.measureRate(ctx, s, how(s).setup, r.duration/2, r.searchJob(s, how(s).where))
		if err != nil {
			return err
		}
		r.record(s, name, searchRate, rate)
		r.record(s, name, unit{name: "× the cost of a plain search"}, plain/rate)
		return nil
	})
}
