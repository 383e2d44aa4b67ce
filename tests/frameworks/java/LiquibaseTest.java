import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import liquibase.Scope;
import liquibase.command.CommandScope;
import liquibase.resource.SearchPathResourceAccessor;

/** Liquibase updates, introspects, compares and rolls back, by the commands of its command line. */
public class LiquibaseTest {
    static final String CHANGELOG = "liquibase/changelog.yaml";

    public static void main(String[] args) throws Exception {
        URI server = URI.create(System.getenv("DATABASE_URL"));
        String url = "jdbc:postgresql://" + server.getHost() + ":" + server.getPort() + server.getPath() + "?user=" + server.getUserInfo();
        String tables = "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1";
        Scope.enter(Map.of(Scope.Attr.resourceAccessor.name(), new SearchPathResourceAccessor(".," + System.getenv("TMPDIR"))));

        try (Connection conn = DriverManager.getConnection(url)) {
            run("update", "url", url, "changelogFile", CHANGELOG);
            contains(run("status", "url", url, "changelogFile", CHANGELOG), "is up to date");
            expect(List.of("10", "11", "9"), column(conn, "SELECT id FROM items ORDER BY embedding <-> '[10.25,0,1]' LIMIT 3"));

            String generated = run("generateChangelog", "url", url);
            for (String part : List.of(
                "<createTable remarks=\"Who sells\" tableName=\"shops\">",
                "autoIncrement=\"true\" name=\"id\" type=\"BIGINT\"",
                "defaultValueNumeric=\"1.5\" name=\"order\" type=\"numeric(8, 2)\"",
                "defaultValueComputed=\"now()\"",
                "<column descending=\"true\" name=\"created\"/>",
                "indexName=\"items_embedding\"",
                "constraintName=\"shops_name_key\"",
                "referencedTableName=\"shops\"",
                "incrementBy=\"5\"",
                "viewName=\"names\""
            )) {
                contains(generated, part);
            }

            // What is made again after a rollback does not differ from a snapshot of the first.
            Path snapshot = Path.of(System.getenv("TMPDIR"), "snapshot.json");
            Files.writeString(snapshot, run("snapshot", "url", url, "snapshotFormat", "json"));
            run("rollbackCount", "url", url, "changelogFile", CHANGELOG, "count", 3);
            expect(List.of("databasechangelog", "databasechangeloglock"), column(conn, tables));
            run("update", "url", url, "changelogFile", CHANGELOG);
            String difference = run("diff", "url", url, "referenceUrl", "offline:postgresql?snapshot=" + snapshot.getFileName());
            contains(difference, "Changed Column(s): NONE");
            expect(List.of(), difference.lines().filter(line -> line.matches("(Missing|Unexpected|Changed) .*(?<!NONE)")).toList());

            run("dropAll", "url", url);
            expect(List.of(), column(conn, tables));
        }
    }

    /** Runs a command with pairs of names and values, and returns its output. */
    static String run(String name, Object... arguments) throws Exception {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        CommandScope command = new CommandScope(name).setOutput(output);
        for (int i = 0; i < arguments.length; i += 2) {
            command.addArgumentValue((String) arguments[i], arguments[i + 1]);
        }
        command.execute();
        return output.toString();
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

    static void contains(String text, String part) {
        if (!text.contains(part)) {
            throw new AssertionError(part + " is not in\n" + text);
        }
    }

    static void expect(Object want, Object got) {
        if (!want.equals(got)) {
            throw new AssertionError("got " + got + ", want " + want);
        }
    }
}
