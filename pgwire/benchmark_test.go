package pgwire

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

const benchmarkRows, benchmarkDimensions = 20_000, 128

// someVector lies in a space of few dimensions, as embeddings do.
func someVector(random *rand.Rand) (text string, wire []byte) {
	var phases [8]float64
	for i := range phases {
		phases[i] = random.NormFloat64()
	}
	var values []string
	wire = binary.BigEndian.AppendUint32(nil, benchmarkDimensions<<16)
	for d := range benchmarkDimensions {
		value := float32(math.Sin(phases[d%len(phases)] + float64(d)))
		values = append(values, strconv.FormatFloat(float64(value), 'g', -1, 32))
		wire = binary.BigEndian.AppendUint32(wire, math.Float32bits(value))
	}
	return "[" + strings.Join(values, ",") + "]", wire
}

// plainSockets hides its sockets' descriptors, so that the server cannot linger. A
// client in the same process needs the poller that a lingering read leaves unattended.
type plainSockets struct{ net.Listener }

func (l plainSockets) Accept() (net.Conn, error) {
	socket, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return struct{ net.Conn }{socket}, nil
}

// BenchmarkStatement is one client's round trip over a socket: the wire alone, and
// then whole queries. Times and allocations include the client's.
func BenchmarkStatement(b *testing.B) {
	ctx, random := b.Context(), rand.New(rand.NewPCG(1, 1))
	check := func(_ pgconn.CommandTag, err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	conn, err := pgconn.Connect(ctx, "postgres://postgres@"+serve(b, openEngine(b), Config{}, plainSockets{listen(b)}))
	if err != nil {
		b.Fatal(err)
	}
	defer conn.Close(ctx)
	run := func(sql string) { check(pgconn.CommandTag{}, conn.Exec(ctx, sql).Close()) }

	var rows strings.Builder
	for id := range benchmarkRows {
		text, _ := someVector(random)
		fmt.Fprintf(&rows, "%d\t0\t%s\n", id, text)
	}
	run(fmt.Sprintf("CREATE EXTENSION IF NOT EXISTS vector; CREATE TABLE t (id int PRIMARY KEY, n int, v vector(%d))", benchmarkDimensions))
	check(conn.CopyFrom(ctx, strings.NewReader(rows.String()), "COPY t FROM STDIN"))
	run("CREATE INDEX ON t USING hnsw (v vector_l2_ops)")

	const search, variety = "SELECT id FROM t ORDER BY v <-> %s LIMIT 10", 1000
	var literals []string
	var vectors, ids [][][]byte
	for range variety {
		text, wire := someVector(random)
		literals, vectors = append(literals, fmt.Sprintf(search, "'"+text+"'")), append(vectors, [][]byte{wire})
		ids = append(ids, [][]byte{binary.BigEndian.AppendUint32(nil, random.Uint32N(benchmarkRows))})
	}
	binaryFormat := []int16{1}
	prepared := func(sql string, parameters [][][]byte) func(int) {
		if _, err := conn.Prepare(ctx, sql, sql, nil); err != nil {
			b.Fatal(err)
		}
		return func(i int) { check(conn.ExecPrepared(ctx, sql, parameters[i], binaryFormat, binaryFormat).Close()) }
	}
	for _, c := range []struct {
		name string
		ask  func(i int)
	}{
		{"empty", func(int) { run("") }},
		{"echo", prepared("SELECT $1::vector", vectors)},
		{"row by key", prepared("SELECT n FROM t WHERE id = $1", ids)},
		{"search", prepared(fmt.Sprintf(search, "$1"), vectors)},
		{"search by literal", func(i int) { run(literals[i]) }},
		{"durable update", prepared("UPDATE t SET n = n + 1 WHERE id = $1", ids)},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				c.ask(i % variety)
			}
		})
	}
}
