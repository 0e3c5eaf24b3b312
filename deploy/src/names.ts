export const SCRAPE_JOB = 'flink-fleet-exporter';
export const EXPORTER_ADDRESS = '127.0.0.1:10449';

/** The external label of Prometheus that says where people reach the exporter's pages. */
export const URL_LABEL = 'flink_fleet_url';

/** Gets the alerts about the exporter. It is also the default of `platform_owner`. */
export const PLATFORM_OWNER = 'platform';

export const ALERT_PREFIX = 'FlinkFleet';

/** `big_state` is `FlinkFleetBigState`. */
export function alertName(problem: string): string {
  return ALERT_PREFIX + problem.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
}
