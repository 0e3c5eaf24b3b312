import { loadConfig } from '../config/load.ts';
import { sourcesOf } from '../config/schema.ts';
import { plural } from '../text/format.ts';
import type { Options } from './options.ts';

/** Validates the config, contacting nothing. */
export function checkConfig(options: Options): void {
  const config = loadConfig(options.config);
  process.stdout.write(`The config is valid, with ${plural(sourcesOf(config).length, 'source')}.\n`);
}
