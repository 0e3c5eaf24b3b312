export type Seconds = number;
export type Bytes = number;
/** Seconds since the epoch. */
export type Timestamp = number;
/** A timestamp on a JobManager's clock. Subtracting `Cluster.clockOffset` gives the exporter's. */
export type FlinkTime = Timestamp;
export type Clock = () => Timestamp;

export const MINUTE: Seconds = 60;
export const HOUR: Seconds = 60 * MINUTE;
export const DAY: Seconds = 24 * HOUR;
