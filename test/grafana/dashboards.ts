import type { Dashboard, Panel } from '@grafana/grafana-foundation-sdk/dashboard';
import type { Dataquery } from '@grafana/grafana-foundation-sdk/prometheus';
import { dashboardFiles } from '../../grafana/src/files.ts';
import { DASHBOARDS, type DashboardKey } from '../../grafana/src/links.ts';

export const KEYS = Object.keys(DASHBOARDS) as DashboardKey[];
const files = dashboardFiles();

/** As Grafana would read it from the generated file. */
export function load(key: DashboardKey): Dashboard {
  return JSON.parse(files[`grafana/dashboards/${key}.json`] ?? '');
}

export function panelsOf(dashboard: Dashboard): Panel[] {
  return (dashboard.panels ?? []).filter((panel): panel is Panel => panel.type !== 'row');
}

export function targetsOf(panel: Panel): Dataquery[] {
  return (panel.targets ?? []) as Dataquery[];
}
