import { type ConfigFlags, readConfig, validateConfig } from '../config/load.ts';
import type { Config } from '../config/schema.ts';
import { PROBLEMS } from '../problems/catalogue.ts';

// The config knows no problem by name. These two functions give it the catalogue.

export function loadConfig(flags: ConfigFlags): Config {
  return readConfig(flags, PROBLEMS);
}

export function parseConfig(data: unknown): Config {
  return validateConfig(data, PROBLEMS);
}
