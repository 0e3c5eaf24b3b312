import java.io.UnsupportedEncodingException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.configuration.Configuration;

/** Arguments of the form key=value. Values are URL-encoded, so that any job name survives the trip through YARN. */
class Args {
    private final Map<String, String> values = new HashMap<>();

    Args(String[] words) throws UnsupportedEncodingException {
        for (String word : words) {
            String[] pair = word.split("=", 2);
            values.put(pair[0], URLDecoder.decode(pair[1], "UTF-8"));
        }
    }

    String text(String key) {
        return Objects.requireNonNull(values.get(key), "missing argument " + key);
    }

    int integer(String key) {
        return Integer.parseInt(text(key));
    }

    boolean has(String key) {
        return values.containsKey(key);
    }

    boolean flag(String key) {
        return Boolean.parseBoolean(text(key));
    }

    /** Keys with a dot in them are Flink's own settings. */
    Configuration flinkConfig() {
        Configuration config = new Configuration();
        values.forEach((key, value) -> {
            if (key.contains(".")) {
                config.setString(key, value);
            }
        });
        return config;
    }
}
