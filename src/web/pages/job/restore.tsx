import type { VNode } from 'preact';
import type { StoredRestorePoint } from '../../../model/archive.ts';
import { Card, Empty } from '../parts/blocks.tsx';
import { Ago, Badge } from '../parts/text.tsx';
import { titleOf } from '../wording.ts';
import { shellQuote } from './shell.ts';

/** `completedAt` uses the exporter's clock. */
export type ShownRestorePoint = Pick<StoredRestorePoint, 'kind' | 'path' | 'completedAt' | 'certainty'> & {
  readonly inherited?: boolean;
};

interface RestoreProps {
  /** The newest point comes first. */
  readonly points: readonly ShownRestorePoint[];
  /** The job, or a later run of it, has not ended. */
  readonly running: boolean;
  readonly note?: string;
}

function isUsable(point: ShownRestorePoint): point is ShownRestorePoint & { readonly path: string } {
  return point.certainty !== 'discarded' && point.path !== undefined;
}

/** Only the newest point is shown directly. An older one rewinds the job, so the user must ask for it. */
export function Restore({ points: [newest, ...older], running, note }: RestoreProps): VNode {
  const savepoint = older.filter(isUsable).find(({ kind }) => kind === 'savepoint');
  return (
    <Card title="Restore" id={note ? undefined : 'restore'} note={note}>
      {!newest ? (
        <Empty>No checkpoint or savepoint of this job is known.</Empty>
      ) : (
        <div class="restore">
          {isUsable(newest) ? <UsablePoint point={newest} /> : <DiscardedPoint point={newest} />}
          {running && (isUsable(newest) || savepoint) && (
            <p class="caution">A run of this job has not ended. Stop it first, or two copies will run.</p>
          )}
          {savepoint && (
            <details>
              <summary>
                Rewind to the savepoint of <Ago at={savepoint.completedAt} />
              </summary>
              <p class="caution">The job would reprocess all records that have arrived since then.</p>
              <Command path={savepoint.path} />
            </details>
          )}
        </div>
      )}
    </Card>
  );
}

function UsablePoint({ point }: { point: ShownRestorePoint & { readonly path: string } }): VNode {
  const final = point.certainty === 'final';
  return (
    <>
      <p class="point">
        <b>
          {titleOf(point.kind)} {point.inherited ? 'that the job started from' : 'of'} <Ago at={point.completedAt} />
        </b>
        {final ? <Badge tone="healthy" text="Final" /> : <Badge tone="unknown" text="Last seen" />}
      </p>
      <Command path={point.path} />
      <p>
        Add the job's usual options and its jar.{' '}
        {final ? (
          'This was read after the job had ended, so nothing newer exists.'
        ) : point.kind === 'checkpoint' && !point.inherited ? (
          <>
            A newer checkpoint may have replaced this one: list its parent directory, and take the highest{' '}
            <code>chk-</code> that holds a <code>_metadata</code> file.
          </>
        ) : (
          "A newer checkpoint may exist: look in the job's checkpoint directory."
        )}
      </p>
    </>
  );
}

function DiscardedPoint({ point }: { point: ShownRestorePoint }): VNode {
  return (
    <>
      <p class="point">
        <b>
          {titleOf(point.kind)} of <Ago at={point.completedAt} />
        </b>
        <Badge tone="warning" text="Discarded" />
      </p>
      <p>
        {point.path === undefined
          ? "It was kept only in the JobManager's memory, so no job can start from it."
          : "Flink has deleted it: it was replaced, or the job's retention does not cover the way the job ended."}
      </p>
    </>
  );
}

function Command({ path }: { path: string }): VNode {
  return (
    <div class="command">
      <code>flink run -s {shellQuote(path)}</code>
      <button type="button" class="button" data-copy aria-live="polite" hidden>
        Copy
      </button>
    </div>
  );
}
