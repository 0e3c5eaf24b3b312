/** Sleeps on every record, which Flink counts as busy time although it costs no CPU. */
public class Delay extends Step {
    private final int delayMs;

    Delay(int delayMs) {
        this.delayMs = delayMs;
    }

    @Override
    void see(Event event) throws InterruptedException {
        Thread.sleep(delayMs);
    }
}
