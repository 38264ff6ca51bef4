import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.sql.DriverManager;

/** Runs the hook for each two lines of its input: a command, and the statement that writes it. */
public final class Driver {
  public static void main(String[] arguments) throws Exception {
    var database = DriverManager.getConnection(arguments[1], arguments[2], arguments[3]);
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String command; (command = input.readLine()) != null; ) {
      String statement = input.readLine();
      try {
        IdngateHook.Write write = result -> database.createStatement().execute(statement);
        System.out.println(IdngateHook.carryOut(URI.create(arguments[0]), database, command, write));
      } catch (Exception error) {
        System.out.println("failed: " + error.toString().replace('\n', ' '));
      }
    }
  }
}
