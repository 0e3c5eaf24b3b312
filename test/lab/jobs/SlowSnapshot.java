import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;

/** One subtask takes longer over its snapshot than the checkpoint timeout allows. */
public class SlowSnapshot extends Step implements CheckpointedFunction {
    private final int subtask;
    private final int delayMs;

    SlowSnapshot(int subtask, int delayMs) {
        this.subtask = subtask;
        this.delayMs = delayMs;
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws InterruptedException {
        if (isSubtask(subtask)) {
            Thread.sleep(delayMs);
        }
    }

    @Override
    public void initializeState(FunctionInitializationContext context) {}

    @Override
    void see(Event event) {}
}
