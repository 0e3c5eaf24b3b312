import type { FastifyInstance } from 'fastify';
import type { App } from '../app.ts';

export function pageRoutes(_server: FastifyInstance, _app: App): void {}
