import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { type AddressInfo, connect, createServer as createTcpServer, type Socket } from 'node:net';

const LOOPBACK = '127.0.0.1';
/** This bounds the number of sockets in a long run in which clusters come and go. */
const MAX_RESERVED = 500;

/** A loopback port that can stop listening, and start again under the same number. */
export interface Port {
  readonly url: string;
  setListening(listening: boolean): Promise<void>;
}

export interface Ports {
  readonly refusingUrl: string;
  open(listener: RequestListener): Promise<Port>;
  close(): Promise<void>;
}

async function listen(server: Server | ReturnType<typeof createTcpServer>, port: number): Promise<number> {
  await once(server.listen({ host: LOOPBACK, port, backlog: 4096 }), 'listening');
  return (server.address() as AddressInfo).port;
}

async function stop(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  server.closeAllConnections();
  await closed;
}

/**
 * A closed port could be given to another program, which would then get the exporter's requests. So a port that is
 * meant to refuse stays reserved, as the local end of an idle connection.
 */
export async function openPorts(): Promise<Ports> {
  const anchored = new Set<Socket>();
  const anchor = createTcpServer((socket) =>
    anchored.add(socket.on('error', () => {}).on('close', () => anchored.delete(socket))),
  );
  const anchorPort = await listen(anchor, 0);
  const reserve = (localPort: number): Socket =>
    connect({ host: LOOPBACK, port: anchorPort, localAddress: LOOPBACK, localPort }).on('error', () => {});
  const refusing = reserve(0);
  await once(refusing, 'connect');
  const reserved = new Map<number, Socket>();
  const listeningServers = new Set<Server>();
  let closed = false;

  function keepReserved(port: number): void {
    if (closed || reserved.has(port)) return;
    reserved.set(port, reserve(port));
    for (const [oldest, socket] of reserved) {
      if (reserved.size <= MAX_RESERVED) break;
      socket.destroy();
      reserved.delete(oldest);
    }
  }

  async function open(listener: RequestListener): Promise<Port> {
    // Flink keeps idle connections, and Hadoop takes a request head of 64 KiB.
    const server = createServer({ keepAliveTimeout: 0, maxHeaderSize: 65_536 }, listener);
    const port = await listen(server, 0);
    listeningServers.add(server);
    let lastChange = Promise.resolve();
    async function change(listening: boolean): Promise<void> {
      if (closed || listening === listeningServers.has(server)) return;
      if (listening) {
        listeningServers.add(server);
        await listen(server, port);
      } else {
        listeningServers.delete(server);
        await stop(server);
        keepReserved(port);
      }
    }
    return {
      url: `http://${LOOPBACK}:${port}`,
      setListening(listening) {
        lastChange = lastChange.then(() => change(listening));
        return lastChange;
      },
    };
  }

  return {
    refusingUrl: `http://${LOOPBACK}:${refusing.localPort}`,
    open,
    async close() {
      if (closed) return;
      closed = true;
      for (const socket of [refusing, ...reserved.values(), ...anchored]) socket.destroy();
      await Promise.all([once(anchor.close(), 'close'), ...[...listeningServers].map(stop)]);
    },
  };
}
