import { applicationId, cluster, job, pipeline, vertex } from '../../../src/simulator/builders.ts';
import type { ClusterSpec, VertexSpec } from '../../../src/simulator/specs.ts';

export const AWKWARD_NAMES = {
  markup: '<img src=x onerror="document.title=1"><script>document.title=2</script></title><b>bold</b>',
  quotes: `it's "quoted" & \`ticked\` $(date) 100% a+b=c#d?e\\`,
  newlines: 'first line\nsecond line\n\tthird line',
  chinese: '实时订单风控与支付对账作业（华东一区）',
  sql: `INSERT INTO revenue SELECT ${'SUM(CASE WHEN kind <> 1 THEN amount END) AS total, '.repeat(80)}1 FROM orders`,
  unbroken: 'x'.repeat(300),
};

/** Builds 100 vertices: 25 sources, each parsed and then joined to all earlier ones, and a sink after every join. */
export function hundredVertices(): VertexSpec[] {
  return Array.from({ length: 25 }, (_, n) => [
    vertex({ name: `Source: Topic ${n}` }),
    vertex({ name: `Parse ${n}`, inputs: [`Source: Topic ${n}`] }),
    vertex({ name: `Join ${n}`, inputs: [`Parse ${n}`, ...(n > 0 ? [`Join ${n - 1}`] : [])] }),
    vertex({ name: `Table ${n}: Writer`, inputs: [`Join ${n}`, ...(n % 5 === 4 ? [`Join ${n - 3}`] : [])] }),
  ]).flat();
}

/** Each awkward name is used for a cluster, its job, the failing vertex and the exception. `now` is in milliseconds. */
export function awkwardFleet(now: number): ClusterSpec[] {
  const since = now - 600_000;
  const named = Object.values(AWKWARD_NAMES).map((name, index) => {
    const exception = `java.lang.IllegalStateException: ${name}`;
    const vertices = pipeline('Source: Events', name, 'Store: Writer');
    return cluster({
      id: applicationId(901 + index),
      name,
      user: name.slice(0, 60),
      hosts: [`odd-${index}`],
      jobs: [job({ name, vertices, fault: { kind: 'crash_loop', since, exception } })],
    });
  });
  const fault = { kind: 'backpressure', since, vertex: 'Join 17' } as const;
  const jobs = [
    job({ name: 'hundred', vertices: hundredVertices(), fault }),
    job({ name: 'single', vertices: pipeline('Source: Logs -> Archive: Writer') }),
  ];
  return [...named, cluster({ id: applicationId(900), name: 'shapes', owner: 'data', jobs })];
}
