package plpgsql

import (
	"strings"
	"testing"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func parseBody(t *testing.T, body string) error {
	function := &catalog.Function{Header: catalog.Header{Name: "f"}, Result: types.Int4.OID, ReturnsSet: true, Body: body}
	_, err := parseRoutine(t.Context(), nil, routineKey{function: function})
	return err
}

func TestNestingIsBounded(t *testing.T) {
	for opening, closing := range map[string]string{
		"BEGIN ":                            "END; ",
		"BEGIN EXCEPTION WHEN OTHERS THEN ": "END; ",
		"LOOP ":                             "END LOOP; ",
		"FOR i IN 1..2 LOOP ":               "END LOOP; ",
		"IF true THEN ELSE ":                "END IF; ",
		"CASE WHEN true THEN ":              "END CASE; ",
	} {
		nested := func(depth int) string {
			return "BEGIN " + strings.Repeat(opening, depth) + strings.Repeat(closing, depth) + "END"
		}
		if err := parseBody(t, nested(maxNesting-1)); err != nil {
			t.Errorf("%s within the limit: %v", opening, err)
		}
		if err := parseBody(t, nested(100_000)); !pgerr.Is(err, pgerr.StatementTooComplex) {
			t.Errorf("%s past the limit: %v", opening, err)
		}
	}
	if err := parseBody(t, "BEGIN RETURN NEXT "+strings.Repeat("1 + ", 100_000)+"1; END"); !pgerr.Is(err, pgerr.StatementTooComplex) {
		t.Errorf("a deep expression: %v", err)
	}
}

// FuzzParse checks that any body is parsed, or refused with an error that is the user's.
func FuzzParse(f *testing.F) {
	f.Add(`#variable_conflict use_column
		<<top>> DECLARE a CONSTANT int NOT NULL := 1; b ALIAS FOR a; r t%ROWTYPE; "C" t.c%TYPE; d int[]; BEGIN
		d[1] := top.a; r.x = E'\'' || $q$;$q$; /* /* */ */ SELECT 1 INTO STRICT r FROM t; -- x
		EXCEPTION WHEN OTHERS OR SQLSTATE '22012' THEN GET STACKED DIAGNOSTICS r.x = MESSAGE_TEXT; RAISE; END top;`)
	f.Add(`DECLARE r record; c CURSOR (n int) FOR SELECT n; BEGIN FOR i IN REVERSE 9..1 BY 2 LOOP CONTINUE WHEN i > .5e1; END LOOP;
		FOR r IN EXECUTE 'x' USING 1, 2 LOOP EXIT; END LOOP; FOR x IN c(n := 1) LOOP END LOOP; WHILE true LOOP END LOOP;
		FOREACH r SLICE 1 IN ARRAY '{}' LOOP RETURN NEXT 1; END LOOP; RETURN QUERY SELECT 1; END`)
	f.Add(`BEGIN IF a THEN NULL; ELSIF b THEN PERFORM 1; ELSE CALL p(); END IF; CASE 1 WHEN 1, 2 THEN COMMIT AND NO CHAIN; END CASE;
		RAISE NOTICE '%% %'
		' b', 1 USING HINT = 'h'; ASSERT true, 'm'; EXECUTE 'x' INTO found USING 1; END`)
	f.Fuzz(func(t *testing.T, body string) {
		if types.CheckText(body) != nil {
			return // no statement can carry it
		}
		if err := parseBody(t, body); err != nil && pgerr.From(err).Code == pgerr.InternalError {
			t.Fatal(err)
		}
	})
}
