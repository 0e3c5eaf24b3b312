import type { Finding } from '../model/finding.ts';
import type { Waste } from '../model/outlook.ts';
import type { Savings } from '../model/report.ts';
import { sum } from '../model/sums.ts';

/** A total is absent only if no part of it is known. */
export function totalSavings(parts: readonly Savings[]): Savings {
  const total = (field: keyof Savings): number | undefined => {
    const known = parts.flatMap((part) => part[field] ?? []);
    return known.length > 0 ? sum(known) : undefined;
  };
  return { slots: total('slots'), taskManagers: total('taskManagers'), memory: total('memory'), cores: total('cores') };
}

export function wasteOf(findings: readonly Finding[]): Waste | undefined {
  const parts = findings.flatMap(({ waste }) => waste ?? []);
  if (parts.length === 0) return undefined;
  return {
    ...totalSavings(parts),
    parallelism: parts.find((part) => part.parallelism)?.parallelism,
    taskManagerMemory: parts.find((part) => part.taskManagerMemory)?.taskManagerMemory,
  };
}
