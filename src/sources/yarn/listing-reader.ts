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
  type Surroundings,
  toTarget,
} from './applications.ts';
import { slicesOf } from './sliced-listing.ts';

interface Listed {
  readonly application: Application;
  readonly target: Target;
}

/** Reads one YARN's listings. Few applications change from one to the next, and the others keep their objects. */
export class ListingReader {
  #last = new Map<string, Listed>();
  #resourceManagerUrl: string | undefined;
  #clockOffset: Seconds | undefined;

  /** Rejects with a `FaultError` if the reply is no listing. */
  readonly read = async (reply: Reply, request: Exchange): Promise<Applications> => {
    const sliced = reply.status === 200 ? await this.#readInSlices(reply.body).catch(() => undefined) : undefined;
    // Whatever is unusual about a listing, only the whole of it can say whether that is an error, and which.
    return sliced ?? readApplications(jsonOf(reply, request));
  };

  targetsOf(applications: readonly Application[], surroundings: Surroundings): Target[] {
    const { resourceManagerUrl, clockOffset } = surroundings;
    const isReusable = resourceManagerUrl === this.#resourceManagerUrl && clockOffset === this.#clockOffset;
    const last = isReusable ? this.#last : undefined;
    this.#resourceManagerUrl = resourceManagerUrl;
    this.#clockOffset = clockOffset;
    this.#last = new Map();
    return applications.map((application) => {
      const known = last?.get(application.id);
      const listed =
        known?.application === application ? known : { application, target: toTarget(application, surroundings) };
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
      for (const application of part.rows) rows.push(this.#asBefore(application));
      writtenAt = Math.max(writtenAt, part.writtenAt ?? 0);
      await nextTurn();
    }
    return rows.length > 0 ? { rows, rejected: 0, writtenAt: writtenAt || undefined } : undefined;
  }

  #asBefore(application: Application): Application {
    const before = this.#last.get(application.id)?.application;
    return before && isDeepEqual(before, application) ? before : application;
  }
}
