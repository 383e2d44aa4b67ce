import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.flywaydb.core.Flyway;

/** Flyway migrates, validates and cleans. Its free edition has no undo. */
public class FlywayTest {
    public static void main(String[] args) throws Exception {
        URI server = URI.create(System.getenv("DATABASE_URL"));
        String url = "jdbc:postgresql://" + server.getHost() + ":" + server.getPort() + server.getPath() + "?user=" + server.getUserInfo();
        Flyway flyway = Flyway.configure()
            .dataSource(url, null, null)
            .locations("filesystem:flyway")
            .cleanDisabled(false)
            // As on PostgreSQL, CREATE INDEX CONCURRENTLY needs Flyway to hold its lock outside a transaction.
            .configuration(Map.of("flyway.postgresql.transactional.lock", "false"))
            .load();

        try (Connection conn = DriverManager.getConnection(url)) {
            for (int round = 0; round < 2; round++) {
                expect(3, flyway.migrate().migrationsExecuted);
                flyway.validate();
                expect(0, flyway.migrate().migrationsExecuted);
                expect("2", flyway.info().current().getVersion().toString());
                expect(List.of(), flyway.repair().repairActions);

                expect(List.of("1"), column(conn, "UPDATE items SET status = 'live' WHERE id = 7 RETURNING edits"));
                expect(List.of("7"), column(conn, "SELECT id FROM live_items"));
                expect(List.of("10", "11", "9"), column(conn, "SELECT id FROM items ORDER BY embedding <-> '[10.25,0,1]' LIMIT 3"));

                flyway.clean();
                expect(List.of(), column(conn, "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace"));
                expect(List.of(), column(conn, "SELECT typname FROM pg_type WHERE typname IN ('status', 'price')"));
                expect(List.of(), column(conn, "SELECT proname FROM pg_proc WHERE proname IN ('count_edit', 'stock')"));
            }
        }
    }

    static List<String> column(Connection conn, String sql) throws SQLException {
        List<String> values = new ArrayList<>();
        try (ResultSet rows = conn.createStatement().executeQuery(sql)) {
            while (rows.next()) {
                values.add(rows.getString(1));
            }
        }
        return values;
    }

    static void expect(Object want, Object got) {
        if (!want.equals(got)) {
            throw new AssertionError("got " + got + ", want " + want);
        }
    }
}
