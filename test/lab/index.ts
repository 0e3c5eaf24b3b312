export * from './alertmanager.ts';
export * from './debian.ts';
export * from './install.ts';
export * from './net.ts';
export * from './process.ts';
export * from './prometheus.ts';
export * from './receiver.ts';
export * from './wait.ts';
