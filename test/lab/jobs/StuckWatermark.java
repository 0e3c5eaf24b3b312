import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFilterFunction;
import org.apache.flink.streaming.api.datastream.DataStream;

/** Silences one subtask in front of the watermark assigner, which holds back the watermark of Window. */
public class StuckWatermark extends RichFilterFunction<Event> {
    private final int subtask;
    private final int afterMs;
    private long silentFrom;

    private StuckWatermark(int subtask, int afterMs) {
        this.subtask = subtask;
        this.afterMs = afterMs;
    }

    static DataStream<Event> apply(DataStream<Event> events, int subtask, int afterMs) {
        WatermarkStrategy<Event> wallClock = WatermarkStrategy.<Event>forMonotonousTimestamps()
                .withTimestampAssigner((event, previous) -> System.currentTimeMillis());
        return events.filter(new StuckWatermark(subtask, afterMs)).name("Filter")
                .assignTimestampsAndWatermarks(wallClock).name("Watermarks")
                .keyBy(event -> event.id % 100)
                .map(event -> event).name("Window");
    }

    @Override
    public void open(OpenContext context) {
        boolean chosen = getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == subtask;
        silentFrom = chosen ? System.currentTimeMillis() + afterMs : Long.MAX_VALUE;
    }

    @Override
    public boolean filter(Event event) {
        return System.currentTimeMillis() < silentFrom;
    }
}
