// What the tests hand to Grafana's libraries, and what they get back. Times are seconds.
import type { Panel } from '@grafana/grafana-foundation-sdk/dashboard';

export interface Range {
  readonly from: number;
  readonly to: number;
}

export interface Answer {
  readonly refId: string;
  readonly step: number;
  readonly series: readonly {
    readonly labels: Readonly<Record<string, string>>;
    readonly legend: string;
    readonly points: readonly (readonly [at: number, value: number])[];
  }[];
}

export interface PanelAnswers {
  readonly panel: Panel;
  readonly range: Range;
  readonly answers: readonly Answer[];
}

export interface ShownTable {
  readonly title: string;
  /** Grafana shows only the first, so anything but 1 is a join that failed. */
  readonly frames: number;
  readonly columns: readonly string[];
  /** The text of each cell, by column. */
  readonly rows: readonly Readonly<Record<string, string>>[];
  /** The link of each cell that has one. */
  readonly links: readonly Readonly<Record<string, string>>[];
}
