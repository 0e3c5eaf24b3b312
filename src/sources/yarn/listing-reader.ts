import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Exchange, Reply } from '../../http/exchange.ts';
import { jsonOf } from '../../http/json-reply.ts';
import { isDeepEqual } from '../../model/deep-equal.ts';
import type { Target } from '../../model/target.ts';
import type { Seconds } from '../../model/units.ts';
import {
  type Application,
  type Applications,
  MAX_APPLICATIONS,
  readApplications,
  type TargetContext,
  toTarget,
} from './applications.ts';
import { slicesOf } from './sliced-listing.ts';

interface Listed {
  readonly application: Application;
  readonly target: Target;
}

/**
 * Reads the listings of one YARN. Few applications change from one listing to the next. The others keep their
 * `Application` and `Target` objects, which saves building and comparing them again.
 */
export class ListingReader {
  #last = new Map<string, Listed>();
  #resourceManagerUrl: string | undefined;
  #clockOffset: Seconds | undefined;

  /** Rejects with a `RequestError` if the reply is not a listing. */
  readonly read = async (reply: Reply, request: Exchange): Promise<Applications> => {
    const sliced = reply.status === 200 ? await this.#readInSlices(reply.body).catch(() => undefined) : undefined;
    // If any slice is unusual, the whole body is parsed. Only that can tell whether it is an error, and which.
    return sliced ?? readApplications(jsonOf(reply, request));
  };

  targetsOf(applications: readonly Application[], targetContext: TargetContext): Target[] {
    const { resourceManagerUrl, clockOffset } = targetContext;
    const isReusable = resourceManagerUrl === this.#resourceManagerUrl && clockOffset === this.#clockOffset;
    const last = isReusable ? this.#last : undefined;
    this.#resourceManagerUrl = resourceManagerUrl;
    this.#clockOffset = clockOffset;
    this.#last = new Map();
    return applications.map((application) => {
      const known = last?.get(application.id);
      const listed =
        known?.application === application ? known : { application, target: toTarget(application, targetContext) };
      this.#last.set(application.id, listed);
      return listed.target;
    });
  }

  async #readInSlices(body: Buffer): Promise<Applications | undefined> {
    const rows: Application[] = [];
    let writtenAt = 0;
    for (const slice of slicesOf(body)) {
      const part = readApplications(JSON.parse(slice));
      if (part.rejected > 0 || rows.length + part.rows.length > MAX_APPLICATIONS) return undefined;
      for (const application of part.rows) rows.push(this.#reuseIfUnchanged(application));
      writtenAt = Math.max(writtenAt, part.writtenAt ?? 0);
      await nextTurn();
    }
    return rows.length > 0 ? { rows, rejected: 0, writtenAt: writtenAt || undefined } : undefined;
  }

  #reuseIfUnchanged(application: Application): Application {
    const before = this.#last.get(application.id)?.application;
    return before && isDeepEqual(before, application) ? before : application;
  }
}
