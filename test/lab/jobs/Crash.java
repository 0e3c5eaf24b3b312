import org.apache.flink.api.common.functions.OpenContext;

/** One subtask throws some time after every start, with the root cause inside a wrapper. */
public class Crash extends Step {
    private final int subtask;
    private final int afterMs;
    private long crashAt;

    Crash(int subtask, int afterMs) {
        this.subtask = subtask;
        this.afterMs = afterMs;
    }

    @Override
    public void open(OpenContext context) {
        crashAt = System.currentTimeMillis() + afterMs;
    }

    @Override
    void see(Event event) {
        if (isSubtask(subtask) && System.currentTimeMillis() >= crashAt) {
            throw new RuntimeException("could not enrich the event", new IllegalStateException("unknown customer"));
        }
    }
}
