/** Milliseconds, or text with a unit: `'250ms'`, `'5s'`, `'2m'`, `'1h'`. */
export type Duration = number | string;

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

// Node fires a longer timer at once.
export const LONGEST_TIMER = 2 ** 31 - 1;

/** The milliseconds that `duration` stands for, or `undefined` if it is not a duration. */
export function parseDuration(duration: unknown): number | undefined {
  if (typeof duration === 'number') return duration >= 0 ? Math.min(duration, LONGEST_TIMER) : undefined;
  if (typeof duration !== 'string') return undefined;
  const match = /^(\d+(?:\.\d+)?) ?(ms|s|m|h)?$/.exec(duration);
  return match ? parseDuration(Number(match[1]) * (UNITS[match[2] ?? 'ms'] ?? 1)) : undefined;
}
