import { CHANNELS, OWNERS, receiverName } from './routes.ts';

const use = (template: string): string => `{{ template "flink_fleet.${template}" . }}`;

/** Placeholders on loopback, so that the config sends nothing anywhere until it is edited. */
export function webhookReceivers(): object[] {
  return [undefined, ...OWNERS]
    .flatMap((owner) => CHANNELS.map((channel) => receiverName(channel, owner)))
    .map((name) => ({ name, webhook_configs: [{ url: `http://127.0.0.1:5001/${name}`, send_resolved: true }] }));
}

export const EXAMPLE_RECEIVERS = [
  {
    name: 'webhook',
    webhook_configs: [
      {
        url: 'https://pager.example.com/alertmanager',
        send_resolved: true,
        http_config: { authorization: { credentials_file: '/etc/alertmanager/pager-token' } },
      },
    ],
  },
  {
    name: 'email',
    email_configs: [
      {
        to: 'payments@example.com',
        from: 'alertmanager@example.com',
        smarthost: 'smtp.example.com:587',
        auth_username: 'alertmanager',
        auth_password_file: '/etc/alertmanager/smtp-password',
        send_resolved: true,
        headers: { Subject: use('title') },
        text: use('text'),
        html: use('html'),
      },
    ],
  },
  {
    name: 'slack',
    slack_configs: [
      {
        api_url_file: '/etc/alertmanager/slack-webhook-url',
        channel: '#payments-alerts',
        send_resolved: true,
        title: use('slack.title'),
        fallback: use('slack.title'),
        text: use('slack.text'),
      },
    ],
  },
  {
    name: 'wecom',
    wechat_configs: [
      {
        corp_id: 'YOUR_CORP_ID',
        agent_id: 'YOUR_AGENT_ID',
        api_secret: 'YOUR_APP_SECRET',
        to_party: 'YOUR_DEPARTMENT_ID',
        send_resolved: true,
        message: use('wecom'),
      },
    ],
  },
];
