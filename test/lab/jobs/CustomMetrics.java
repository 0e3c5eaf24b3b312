import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.*;
import org.apache.flink.runtime.metrics.DescriptiveStatisticsHistogram;

/** One metric of each type, with values that a test can predict. */
public class CustomMetrics extends Step {
    private int queueDepth = 42;
    private transient Counter ordersSeen;
    private transient Meter ordersPerSecond;

    @Override
    public void open(OpenContext context) {
        MetricGroup metrics = getRuntimeContext().getMetricGroup();
        ordersSeen = metrics.counter("ordersSeen");
        ordersPerSecond = metrics.meter("ordersPerSecond", new MeterView(5));
        // Flink keys gauges by object, and a lambda that captures nothing would be one object for all subtasks.
        metrics.gauge("queueDepth", () -> queueDepth);
        Histogram orderValue = metrics.histogram("orderValue", new DescriptiveStatisticsHistogram(100));
        for (int value = 1; value <= 100; value++) {
            orderValue.update(value);
        }
    }

    @Override
    void see(Event event) {
        ordersSeen.inc();
        ordersPerSecond.markEvent();
    }
}
