import org.apache.flink.api.common.restartstrategy.RestartStrategies;
import org.apache.flink.streaming.api.environment.CheckpointConfig;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Flink 1.9 takes a job's checkpoint and restart settings only through its API. */
class Settings {
    private static final String CHECKPOINTING = "execution.checkpointing.";
    private static final String RESTARTS = "restart-strategy.fixed-delay.";

    static void apply(Args args, StreamExecutionEnvironment env) {
        env.setRestartStrategy(args.has(RESTARTS + "delay")
                ? RestartStrategies.fixedDelayRestart(args.integer(RESTARTS + "attempts"), millis(args, RESTARTS + "delay"))
                : RestartStrategies.noRestart());
        if (!args.has(CHECKPOINTING + "interval")) {
            return;
        }
        CheckpointConfig checkpoints = env.enableCheckpointing(millis(args, CHECKPOINTING + "interval")).getCheckpointConfig();
        checkpoints.setCheckpointTimeout(millis(args, CHECKPOINTING + "timeout"));
        checkpoints.setTolerableCheckpointFailureNumber(args.integer(CHECKPOINTING + "tolerable-failed-checkpoints"));
        if (args.text(CHECKPOINTING + "externalized-checkpoint-retention").startsWith("RETAIN")) {
            checkpoints.enableExternalizedCheckpoints(CheckpointConfig.ExternalizedCheckpointCleanup.RETAIN_ON_CANCELLATION);
        }
    }

    private static long millis(Args args, String key) {
        return Long.parseLong(args.text(key).replace(" ms", ""));
    }
}
