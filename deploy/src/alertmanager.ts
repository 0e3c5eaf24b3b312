import { inhibitRules } from './routing/inhibitions.ts';
import { EXAMPLE_RECEIVERS, webhookReceivers } from './routing/receivers.ts';
import { routeTree } from './routing/routes.ts';
import { yamlFile } from './yaml.ts';

const templates = ['flink-fleet.tmpl'];

export function alertmanagerFile(): string {
  return yamlFile(
    [
      'Routes the alerts of flink-fleet-exporter by owner, for Alertmanager 0.25 and later. See docs/alerts.md.',
      'Copy it, and replace the placeholder webhooks. receivers.example.yml has e-mail, Slack and WeCom.',
    ],
    { templates, route: routeTree(), receivers: webhookReceivers(), inhibit_rules: inhibitRules() },
  );
}

export function exampleReceiversFile(): string {
  return yamlFile(['Receivers to copy into alertmanager.yml. The route only lets amtool check this file.'], {
    templates,
    route: { receiver: 'webhook' },
    receivers: EXAMPLE_RECEIVERS,
  });
}
