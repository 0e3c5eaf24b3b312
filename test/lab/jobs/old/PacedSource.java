import org.apache.flink.streaming.api.functions.source.RichParallelSourceFunction;

/** Emits {@code rate} events a second over all subtasks, up to {@code records}, and then ends or idles. */
public class PacedSource extends RichParallelSourceFunction<Event> {
    private final int rate;
    private final long records;
    private final boolean ends;
    private final String padding;
    private volatile boolean cancelled;

    PacedSource(Args args, long records) {
        this.records = records < 0 ? Long.MAX_VALUE : records;
        rate = args.integer("rate");
        ends = args.flag("ends");
        padding = new String(new char[args.integer("recordBytes")]).replace('\0', 'x');
    }

    @Override
    public void run(SourceContext<Event> output) throws InterruptedException {
        long startedAt = System.currentTimeMillis();
        long id = getRuntimeContext().getIndexOfThisSubtask();
        while (!cancelled && !(ends && id >= records)) {
            if (id >= Math.min(records, (System.currentTimeMillis() - startedAt) * rate / 1000)) {
                Thread.sleep(100);
                continue;
            }
            Event event = new Event();
            event.id = id;
            event.padding = padding;
            synchronized (output.getCheckpointLock()) {
                output.collect(event);
            }
            id += getRuntimeContext().getNumberOfParallelSubtasks();
            // The lock is not fair, and a checkpoint must get its turn under backpressure too.
            Thread.sleep(1);
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
    }
}
