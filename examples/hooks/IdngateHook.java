import java.net.URI;
import java.net.http.*;
import java.sql.*;
/** Relays a command between idngate and the guard in your database. Commands and results are JSON. */
public final class IdngateHook {
  public interface Write { void rows(String result) throws SQLException; }
  private static final HttpClient GATE = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  /** One transaction. On 1000, {@code write} gets the result and writes your rows. On an exception, answer 2400. */
  public static String carryOut(URI url, Connection database, String command, Write write) throws Exception {
    var request = HttpRequest.newBuilder(url.resolve("/v1/command")).timeout(java.time.Duration.ofSeconds(5))
        .header("Authorization", "Bearer " + System.getenv().getOrDefault("IDNGATE_TOKEN", "none"));
    database.setAutoCommit(false);
    for (int triesLeft = 4; ; triesLeft--) {
      try (var call = database.prepareStatement("CALL idngate_apply(?)")) {
        String text = command;
        while (!text.startsWith("{\"code\"")) {
          request.POST(HttpRequest.BodyPublishers.ofString(text));
          call.setString(1, GATE.send(request.build(), HttpResponse.BodyHandlers.ofString()).body());
          try (var row = call.executeQuery()) { row.next(); text = row.getString(1); }
        }
        if (text.startsWith("{\"code\":1000")) write.rows(text);
        database.commit();
        return text;
      } catch (Exception error) {
        database.rollback(); // Only a deadlock or an outdated snapshot is tried again.
        if (triesLeft == 0 || !(error instanceof SQLException e && (("" + e.getSQLState()).matches("40001|40P01") || e.getErrorCode() == 1020))) throw error;
      }
    }
  }
}
