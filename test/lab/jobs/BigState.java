import java.util.Collections;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;

/** Holds a fixed number of MiB of state, over all subtasks, from the first checkpoint on. */
public class BigState extends Step implements CheckpointedFunction {
    private static final int BLOCKS_PER_MIB = 16;
    private final int mebibytes;

    BigState(int mebibytes) {
        this.mebibytes = mebibytes;
    }

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
        ListState<byte[]> blocks =
                context.getOperatorStateStore().getListState(new ListStateDescriptor<>("blocks", byte[].class));
        int share = mebibytes * BLOCKS_PER_MIB / getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks();
        blocks.update(Collections.nCopies(share, new byte[1024 * 1024 / BLOCKS_PER_MIB]));
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) {}

    @Override
    void see(Event event) {}
}
