import org.apache.flink.api.common.functions.RichMapFunction;

/** An operator that passes every event on, after doing something with it. */
abstract class Step extends RichMapFunction<Event, Event> {
    abstract void see(Event event) throws Exception;

    @Override
    public Event map(Event event) throws Exception {
        see(event);
        return event;
    }

    boolean isSubtask(int index) {
        return getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == index;
    }
}
