import com.pgvector.PGvector;
import java.io.StringReader;
import java.math.BigDecimal;
import java.net.URI;
import java.sql.*;
import java.time.*;
import java.util.*;
import org.postgresql.PGConnection;

/** Item i lies at (i, 0, 1), so neighbours are known. */
public class JdbcTest {
    static final PGvector TARGET = new PGvector(new float[] {10.25f, 0, 1});
    static final String SEARCH = "SELECT id FROM items WHERE category = ANY(?) ORDER BY embedding <-> ? LIMIT ?";
    /** The driver prepares a statement, and asks for binary results, from its fifth run on. */
    static final int RUNS = 7;

    public static void main(String[] args) throws Exception {
        URI server = URI.create(System.getenv("DATABASE_URL"));
        String url = "jdbc:postgresql://" + server.getHost() + ":" + server.getPort() + server.getPath();
        try (Connection conn = DriverManager.getConnection(url, server.getUserInfo(), "")) {
            conn.createStatement().execute("""
                CREATE EXTENSION vector;
                CREATE TABLE categories (id int PRIMARY KEY, name varchar(20) UNIQUE);
                INSERT INTO categories VALUES (0), (1), (2);
                CREATE TABLE items (id bigserial PRIMARY KEY, category int NOT NULL REFERENCES categories, embedding vector(3));
                CREATE INDEX ON items USING hnsw (embedding vector_l2_ops)""");
            PGvector.registerTypes(conn);
            lifeOfATable(conn);
            valuesComeBackUnchanged(conn);
            metadata(conn);
        }
    }

    static void lifeOfATable(Connection conn) throws Exception {
        PreparedStatement insert = conn.prepareStatement("INSERT INTO items (category, embedding) VALUES (?, ?)", new String[] {"id"});
        for (int i = 1; i < 300; i++) {
            insert.setInt(1, i % 3);
            insert.setObject(2, new PGvector(new float[] {i, 0, 1}));
            insert.addBatch();
        }
        expect(299, insert.executeBatch().length);
        expect("299", column(insert.getGeneratedKeys(), "id").get(298));
        expect(1L, conn.unwrap(PGConnection.class).getCopyAPI().copyIn("COPY items FROM STDIN", new StringReader("300\t0\t[300,0,1]\n")));

        for (int run = 0; run < RUNS; run++) {
            expect("[10, 11, 9]", nearest(conn, SEARCH, "id", 0, 1, 2));
            expect("[9, 12, 6]", nearest(conn, SEARCH, "id", 0));
        }
        expect(true, nearest(conn, "EXPLAIN " + SEARCH, "QUERY PLAN", 0, 1, 2).contains("Index Scan using items_embedding_idx"));

        conn.setAutoCommit(false);
        PreparedStatement update = conn.prepareStatement("UPDATE items SET embedding = ? WHERE id = 200");
        update.setObject(1, TARGET);
        expect(1, update.executeUpdate());
        Savepoint beforeDelete = conn.setSavepoint();
        expect(300, conn.createStatement().executeUpdate("DELETE FROM items"));
        conn.rollback(beforeDelete);
        expect(2, conn.createStatement().executeUpdate("DELETE FROM items WHERE id IN (10, 11)"));
        Statement paged = conn.createStatement();
        paged.setFetchSize(50);
        expect(298, column(paged.executeQuery("SELECT id FROM items"), "id").size());
        conn.setAutoCommit(true);
        expect("[200, 9, 12]", nearest(conn, SEARCH, "id", 0, 1, 2));
    }

    static String nearest(Connection conn, String sql, String label, Integer... categories) throws SQLException {
        try (PreparedStatement search = conn.prepareStatement(sql)) {
            search.setArray(1, conn.createArrayOf("int4", categories));
            search.setObject(2, TARGET);
            search.setInt(3, 3);
            return column(search.executeQuery(), label).toString();
        }
    }

    static void valuesComeBackUnchanged(Connection conn) throws SQLException {
        Map<String, Object> values = Map.of(
            "int8", 1L << 62,
            "float8", 0.1,
            "numeric", new BigDecimal("-12345.678900"),
            "text", "it's \"\u00e9\" \\",
            "uuid", new UUID(1, 2),
            "date", java.sql.Date.valueOf("1969-07-20"),
            "time", LocalTime.of(20, 17, 40),
            "timestamp", Timestamp.valueOf("2024-02-29 01:02:03.456789"),
            "timestamptz", OffsetDateTime.of(2024, 2, 29, 1, 2, 3, 0, ZoneOffset.UTC),
            "vector", TARGET);
        for (var entry : values.entrySet()) {
            PreparedStatement echo = conn.prepareStatement("SELECT ?::" + entry.getKey());
            echo.setObject(1, entry.getValue());
            for (int run = 0; run < RUNS; run++) {
                ResultSet result = echo.executeQuery();
                result.next();
                expect(entry.getValue(), result.getObject(1, entry.getValue().getClass()));
            }
        }
    }

    static void metadata(Connection conn) throws SQLException {
        DatabaseMetaData meta = conn.getMetaData();
        expect(15, meta.getDatabaseMajorVersion());
        expect(Connection.TRANSACTION_READ_COMMITTED, conn.getTransactionIsolation());
        expect("public", conn.getSchema());
        expect(true, column(meta.getSchemas(), "TABLE_SCHEM").contains("public"));
        expect(true, column(meta.getCatalogs(), "TABLE_CAT").contains(conn.getCatalog()));
        expect(true, column(meta.getTypeInfo(), "TYPE_NAME").contains("vector"));
        expect(List.of("categories", "items"), column(meta.getTables(null, "public", "%", new String[] {"TABLE"}), "TABLE_NAME"));
        expect(List.of("bigserial", "int4", "vector"), column(meta.getColumns(null, "public", "items", "%"), "TYPE_NAME"));
        expect(List.of("id"), column(meta.getPrimaryKeys(null, "public", "items"), "COLUMN_NAME"));
        expect(List.of("categories"), column(meta.getImportedKeys(null, "public", "items"), "PKTABLE_NAME"));
        expect(List.of("id", "embedding"), column(meta.getIndexInfo(null, "public", "items", false, false), "COLUMN_NAME"));

        ResultSetMetaData columns = conn.prepareStatement("SELECT id, embedding FROM items").getMetaData();
        expect(true, columns.isAutoIncrement(1));
        expect(ResultSetMetaData.columnNullable, columns.isNullable(2));
        expect("items", columns.getTableName(2));
    }

    static List<String> column(ResultSet rows, String label) throws SQLException {
        List<String> values = new ArrayList<>();
        while (rows.next()) {
            values.add(rows.getString(label));
        }
        return values;
    }

    static void expect(Object want, Object got) {
        if (!want.equals(got)) {
            throw new AssertionError("got " + got + ", want " + want);
        }
    }
}
