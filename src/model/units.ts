export type Seconds = number;
export type Bytes = number;
/** Seconds since the epoch. */
export type Timestamp = number;
export type Clock = () => Timestamp;

export const MINUTE: Seconds = 60;
export const HOUR: Seconds = 60 * MINUTE;
export const DAY: Seconds = 24 * HOUR;
