import java.util.ArrayList;
import java.util.List;

/** One subtask keeps memory for every record: up to a share of the heap, or at 100 until OutOfMemoryError. */
public class HeapLeak extends Step {
    private static final int MIB = 1024 * 1024;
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
        kept.add(new byte[nextBlockBytes()]);
        if (heapPercent < 100 && overLimit()) {
            // Garbage does not count.
            System.gc();
            full = overLimit();
        }
    }

    /** Ends with one block that cannot fit. In a heap full to the last byte, the error could hit any of Flink's threads. */
    private int nextBlockBytes() {
        long half = Runtime.getRuntime().maxMemory() / 2;
        return heapPercent == 100 && (long) kept.size() * MIB > half ? (int) half : MIB;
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
