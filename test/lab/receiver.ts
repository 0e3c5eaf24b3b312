// The far end of an Alertmanager webhook: it keeps what it is sent.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { waitUntil } from './wait.ts';

type Labels = Record<string, string>;

export interface Notification {
  /** The path that was posted to, so that one receiver can stand for several teams. */
  path: string;
  receiver: string;
  status: 'firing' | 'resolved';
  groupLabels: Labels;
  commonLabels: Labels;
  commonAnnotations: Labels;
  alerts: { status: 'firing' | 'resolved'; labels: Labels; annotations: Labels; startsAt: string; endsAt: string }[];
}

export interface Receiver {
  url: string;
  notifications: Notification[];
  /** The first notification that matches, whether it has come already or comes in time. */
  waitFor(what: string, matches: (notification: Notification) => boolean, timeoutMs?: number): Promise<Notification>;
  stop(): Promise<void>;
}

export async function startReceiver(onNotification?: (notification: Notification) => void): Promise<Receiver> {
  const notifications: Notification[] = [];
  const server = createServer(async (request, response) => {
    try {
      const notification = { ...((await json(request)) as Notification), path: request.url ?? '/' };
      notifications.push(notification);
      onNotification?.(notification);
    } catch {
      response.statusCode = 400;
    }
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const explain = () => `Received: ${JSON.stringify(notifications.map((n) => [n.path, n.status, n.commonLabels]))}`;
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    notifications,
    waitFor: (what, matches, timeoutMs) => waitUntil(what, () => notifications.find(matches), { timeoutMs, explain }),
    async stop() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
