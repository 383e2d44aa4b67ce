import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;

/** Prints whether the driver reached a standby, when asked for a primary and then for a secondary. */
public class FindMember {
    public static void main(String[] args) throws SQLException {
        System.out.println(isStandby(args[0], "primary") + " " + isStandby(args[0], "secondary"));
    }

    static boolean isStandby(String hosts, String type) throws SQLException {
        String url = "jdbc:postgresql://" + hosts + "/postgres?user=postgres&targetServerType=" + type;
        try (Connection connection = DriverManager.getConnection(url);
                ResultSet result = connection.createStatement().executeQuery("SELECT pg_is_in_recovery()")) {
            result.next();
            return result.getBoolean(1);
        }
    }
}
