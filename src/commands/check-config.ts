import { loadConfig } from '../config/load.ts';
import { sourcesOf } from '../config/schema.ts';
import { readWebConfig } from '../config/web-config.ts';
import { createTransport } from '../http/transport.ts';
import { locateYarn } from '../sources/yarn/locate.ts';
import { plural } from '../text/format.ts';
import type { Options } from './options.ts';

/** Validates the config, the web config and the files that they name, contacting nothing. */
export function checkConfig(options: Options): void {
  const config = loadConfig(options.config);
  const sources = sourcesOf(config);
  // Not whole sources: a pod's service account is not there when its config is checked elsewhere.
  for (const source of sources) void createTransport(source, config.poll).close();
  const found = config.yarn
    .filter(({ conf_dir }) => conf_dir)
    .map((source) => {
      const { urls, proxyUrl } = locateYarn(source);
      return `Source "${source.name}" is at ${source.api_url ?? urls.join(', ')}${proxyUrl ? `, with its web proxy at ${proxyUrl}` : ''}.`;
    });
  if (options.webConfigFile !== undefined) readWebConfig(options.webConfigFile);
  const web = options.webConfigFile === undefined ? [] : ['The web config is valid.'];
  const lines = [`The config is valid, with ${plural(sources.length, 'source')}.`, ...found, ...web];
  process.stdout.write(`${lines.join('\n')}\n`);
}
