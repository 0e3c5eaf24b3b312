export interface Series {
  readonly name: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly value: number;
}

const LINE = /^([a-zA-Z_]\w*)(?:\{((?:\w+="(?:[^"\\\n]|\\[\\"n])*",?)*)\})? (\S+)$/;

/** Parses the text format strictly, and throws on a line that Prometheus would refuse. */
export function parseExposition(text: string): Series[] {
  return text
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => {
      const [, name, labels = '', value] = LINE.exec(line) ?? [];
      if (name === undefined) throw new Error(`Not a sample: ${line}`);
      const pairs = [...labels.matchAll(/(\w+)="((?:[^"\\]|\\[\\"n])*)"/g)].map(([, key, escaped = '']) => [
        key,
        escaped.replace(/\\(.)/g, (_, char) => (char === 'n' ? '\n' : char)),
      ]);
      return { name, labels: Object.fromEntries(pairs), value: Number(value) };
    });
}

/** The series of a family, named without its prefix, that have these labels. */
export function select(all: readonly Series[], family: string, labels: Record<string, string> = {}): Series[] {
  const wanted = Object.entries(labels);
  return all.filter(
    ({ name, labels: own }) => name === `flink_fleet_${family}` && wanted.every(([key, value]) => own[key] === value),
  );
}

/** Throws if several match. */
export function valueIn(all: readonly Series[], family: string, labels?: Record<string, string>): number | undefined {
  const found = select(all, family, labels);
  if (found.length > 1) throw new Error(`${found.length} series of ${family} match`);
  return found[0]?.value;
}
