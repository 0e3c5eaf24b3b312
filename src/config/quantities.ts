import { type Bytes, DAY, HOUR, MINUTE, type Seconds } from '../model/units.ts';
import { UserError } from '../model/user-error.ts';

function table(rows: readonly (readonly [string, number])[]): ReadonlyMap<string, number> {
  return new Map(rows.flatMap(([spellings, factor]) => spellings.split(' ').map((unit) => [unit, factor])));
}

const TIME_UNITS = table([
  ['ms milli millis millisecond milliseconds', 0.001],
  ['s sec secs second seconds', 1],
  ['m min mins minute minutes', MINUTE],
  ['h hr hrs hour hours', HOUR],
  ['d day days', DAY],
  ['w week weeks', 7 * DAY],
  ['y', 365 * DAY],
]);

// Flink and Prometheus both read kb, mb and gb as powers of 1024.
const SIZE_UNITS = table([
  ['b byte bytes', 1],
  ['k kb ki kib kibibytes', 1024],
  ['m mb mi mib mebibytes', 1024 ** 2],
  ['g gb gi gib gibibytes', 1024 ** 3],
  ['t tb ti tib tebibytes', 1024 ** 4],
]);

/** Parses a duration such as `90s`, `1h30m` or `10 min`. */
export function parseDuration(text: string): Seconds {
  return parseQuantity(text, TIME_UNITS, 'duration', ['s', 'm']);
}

/** Parses a size such as `512MiB` or `1.5 gb`. */
export function parseSize(text: string): Bytes {
  return Math.round(parseQuantity(text, SIZE_UNITS, 'size', ['MiB', 'GiB']));
}

function parseQuantity(text: string, units: ReadonlyMap<string, number>, what: string, examples: string[]): number {
  const written = text.trim().toLowerCase();
  const like = (amount: string): string => examples.map((unit) => `${amount}${unit}`).join(' or ');
  if (written === '0') return 0;
  if (/^\d+(\.\d+)?$/.test(written)) throw new UserError(`a ${what} needs a unit, as in ${like(written)}`);

  let total = 0;
  const rest = written.replace(/(\d+(?:\.\d+)?)\s*([a-z]+)\s*/gy, (part, amount: string, unit: string) => {
    const factor = units.get(unit);
    total += Number(amount) * (factor ?? 0);
    return factor === undefined ? part : '';
  });
  if (rest !== '' || written === '') throw new UserError(`"${text}" is not a ${what}; write it like ${like('30')}`);
  return total;
}
