import type { SourceConfig } from '../config/source-schemas.ts';
import type { ClientConfig } from '../http/client-config.ts';
import type { SourceKind } from '../model/target.ts';
import { withPodDefaults } from './kubernetes/in-pod.ts';
import { kubernetesSource } from './kubernetes/kubernetes-source.ts';
import type { Source, SourceContext } from './source.ts';
import { staticSource } from './static.ts';
import { describeYarnLocation } from './yarn/locate.ts';
import { yarnSource } from './yarn/yarn-source.ts';

type ConfigByKind = { [Config in SourceConfig as Config['kind']]: Config };

interface Implementation<Config> {
  create(config: Config, contextFor: (client: ClientConfig) => SourceContext): Source;
  /** Says where the source is, if that takes more than reading its config. It may read files, but contacts nothing. */
  describeLocation?(config: Config): string | undefined;
}

/** Every kind of source. A new kind also needs a schema in `config/source-schemas.ts` and a row in `SOURCE_TRAITS`. */
const KINDS: { readonly [Kind in SourceKind]: Implementation<ConfigByKind[Kind]> } = {
  flink: { create: (config, contextFor) => staticSource(config, contextFor(config)) },
  yarn: {
    create: (config, contextFor) => yarnSource(config, contextFor(config)),
    describeLocation: describeYarnLocation,
  },
  kubernetes: {
    create(config, contextFor) {
      const access = withPodDefaults(config);
      return kubernetesSource(config, access.api_server, contextFor(access));
    },
  },
};

export function implementationOf<Kind extends SourceKind>(kind: Kind): Implementation<ConfigByKind[Kind]> {
  return KINDS[kind];
}
