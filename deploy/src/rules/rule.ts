import { EXPORTER_ADDRESS, URL_LABEL } from '../names.ts';

export interface AlertRule {
  readonly alert: string;
  readonly expr: string;
  readonly for: string;
  readonly keep_firing_for?: string;
  readonly labels?: Readonly<Record<string, string>>;
  readonly annotations: Readonly<Record<string, string>>;
}

/** A link to one of the exporter's pages, with labels of the alert as its query. */
export function pageUrl(path: string, labels: readonly string[] = []): string {
  const base = `{{ or $externalLabels.${URL_LABEL} "http://${EXPORTER_ADDRESS}" | reReplaceAll "/+$" "" }}`;
  const query = labels.map((label) => `${label}={{ urlquery $labels.${label} }}`).join('&');
  return `${base}${path}${query && `?${query}`}`;
}
