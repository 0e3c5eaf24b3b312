import type { FastifyInstance } from 'fastify';
import type { App } from './app.ts';

export function historyRoutes(_server: FastifyInstance, _app: App): void {}
