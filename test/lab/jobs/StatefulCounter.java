import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;

/**
 * Counts events in its state. The source keeps its own position, so after a good restore every id equals the count.
 * Intact state shows as restoredCount above 0, count above restoredCount, and mismatches 0.
 */
public class StatefulCounter extends Step implements CheckpointedFunction {
    private transient ListState<Long> state;
    private volatile long count;
    private volatile long mismatches;

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
        state = context.getOperatorStateStore().getListState(new ListStateDescriptor<>("count", Long.class));
        state.get().forEach(saved -> count = saved);
        long restoredCount = count;
        MetricGroup metrics = getRuntimeContext().getMetricGroup();
        metrics.gauge("restoredCount", () -> restoredCount);
        metrics.gauge("count", () -> count);
        metrics.gauge("mismatches", () -> mismatches);
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws Exception {
        state.update(List.of(count));
    }

    @Override
    void see(Event event) {
        if (event.id != count++) {
            mismatches++;
        }
    }
}
