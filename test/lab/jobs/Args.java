import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.configuration.Configuration;

/** Arguments of the form key=value. Values are URL-encoded, so that any job name survives the trip through YARN. */
class Args {
    private final Map<String, String> values = new HashMap<>();

    Args(String[] words) {
        for (String word : words) {
            String[] pair = word.split("=", 2);
            values.put(pair[0], URLDecoder.decode(pair[1], StandardCharsets.UTF_8));
        }
    }

    String text(String key) {
        return Objects.requireNonNull(values.get(key), "missing argument " + key);
    }

    int integer(String key) {
        return Integer.parseInt(text(key));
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
