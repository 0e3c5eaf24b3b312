import type { SourceKind } from './target.ts';

/** What code outside `sources/` needs to know about a kind of source. It reads these, and never tests for a kind. */
export interface SourceTraits {
  readonly displayName: string;
  /** The name as in "by YARN's word". */
  readonly possessiveName: string;
  /** The source asks a server for its clusters. Otherwise it is a single cluster whose address is in the config. */
  readonly hasListing: boolean;
  /** Two sources that list the same id mean the same cluster. Otherwise they mean two clusters with one name. */
  readonly hasGlobalIds: boolean;
  /** The shell command that prints a cluster's logs, even after it has ended. */
  readonly logsCommand?: (clusterId: string) => string;
}

export const SOURCE_TRAITS: Readonly<Record<SourceKind, SourceTraits>> = {
  flink: { displayName: 'Flink', possessiveName: "Flink's", hasListing: false, hasGlobalIds: false },
  yarn: {
    displayName: 'YARN',
    possessiveName: "YARN's",
    hasListing: true,
    hasGlobalIds: true,
    logsCommand: (clusterId) => `yarn logs -applicationId ${clusterId}`,
  },
  kubernetes: { displayName: 'Kubernetes', possessiveName: "Kubernetes'", hasListing: true, hasGlobalIds: false },
};
