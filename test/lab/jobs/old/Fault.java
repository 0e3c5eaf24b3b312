import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.util.Collector;

/** Passes every event on, except as its kind says. */
public class Fault extends RichFlatMapFunction<Event, Event> implements CheckpointedFunction {
    enum Kind { NONE, SLOW_RECORDS, SLOW_SNAPSHOT, CRASH, SILENCE }

    private final Kind kind;
    private final int subtask;
    private final int afterMs;
    private final int delayMs;
    private long dueAt;

    Fault(Kind kind, Args args) {
        this.kind = kind;
        subtask = args.integer("subtask");
        afterMs = args.integer("afterMs");
        delayMs = args.integer("delayMs");
    }

    @Override
    public void open(Configuration parameters) {
        dueAt = System.currentTimeMillis() + afterMs;
    }

    @Override
    public void flatMap(Event event, Collector<Event> output) throws InterruptedException {
        if (kind == Kind.SLOW_RECORDS) {
            Thread.sleep(delayMs);
        }
        if (strikes(Kind.CRASH)) {
            throw new RuntimeException("could not enrich the event", new IllegalStateException("unknown customer"));
        }
        if (!strikes(Kind.SILENCE)) {
            output.collect(event);
        }
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws InterruptedException {
        if (strikes(Kind.SLOW_SNAPSHOT)) {
            Thread.sleep(delayMs);
        }
    }

    @Override
    public void initializeState(FunctionInitializationContext context) {}

    private boolean strikes(Kind wanted) {
        return kind == wanted && getRuntimeContext().getIndexOfThisSubtask() == subtask && System.currentTimeMillis() >= dueAt;
    }
}
