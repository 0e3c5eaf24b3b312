import java.util.ArrayList;
import java.util.List;

/** One subtask keeps memory for every record: up to a share of the heap, or at 100 until OutOfMemoryError. */
public class HeapLeak extends Step {
    private final int subtask;
    private final int heapPercent;
    private final List<byte[]> kept = new ArrayList<>();
    private boolean full;

    HeapLeak(int subtask, int heapPercent) {
        this.subtask = subtask;
        this.heapPercent = heapPercent;
    }

    @Override
    void see(Event event) {
        if (!isSubtask(subtask) || full) {
            return;
        }
        kept.add(new byte[1024 * 1024]);
        if (heapPercent < 100 && overLimit()) {
            // Garbage does not count.
            System.gc();
            full = overLimit();
        }
    }

    private boolean overLimit() {
        Runtime jvm = Runtime.getRuntime();
        return jvm.totalMemory() - jvm.freeMemory() >= jvm.maxMemory() / 100 * heapPercent;
    }

    @Override
    public void close() {
        kept.clear();
    }
}
