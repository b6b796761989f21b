import type { Options } from '../../container/options.js';
import { readText } from '../../data/read-text.js';
import { displayPath, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { ConfigError } from '../../errors/wirefile-error.js';
import type { LoadedConfig } from '../../load-config.js';
import type { CheckHost } from '../code/code-checker.js';
import { hasMistakes } from '../findings.js';
import { findDifferences } from './differences.js';
import { parseLock, UnreadableLock } from './lock-file.js';
import type { Lock } from './lock.js';
import { takeLock } from './take-lock.js';

const IF_MEANT = 'If that is meant, run "wirefile lock" and commit the file.';

/** Compares the wiring with the lock file at `path`, and reports each difference in the environment that has it. */
export async function checkLock(
  path: string,
  configs: ReadonlyMap<string, LoadedConfig>,
  { file, options, host }: { file: string | undefined; options: Options; host: CheckHost },
): Promise<void> {
  const [first] = configs.values();
  // Differences would only follow from the other errors.
  if (!first || [...configs.values()].some(hasMistakes)) return;
  const locked = readLock(path, first.report);
  const now = locked && (await takeOrReport(takeLock(file, options, host), first.report));
  if (!locked || !now) return;

  for (const name of new Set([...now.keys(), ...(options.env === undefined ? locked.keys() : [])])) {
    const { report, wiring } = configs.get(name) ?? first;
    const [before, after] = [locked.get(name), now.get(name)];
    if (!before || !after) {
      const change = after ? 'is not in the lock' : 'is in the lock, and no longer has a file';
      report.error('stale-lock', { file: path }, `The environment "${name}" ${change}`, IF_MEANT);
      continue;
    }
    // A scanned class has no line of its own in the config.
    const written = wiring.nodes.filter(
      ({ origin, definition }) => origin === 'declared' && !definition.isScanned,
    );
    const places = new Map<string, Place | undefined>(
      written.map(({ id, definition }) => [id, definition.at]),
    );
    for (const { id, message } of findDifferences(before, after))
      report.error('stale-lock', places.get(id) ?? { file: path }, message, IF_MEANT);
  }
}

function readLock(path: string, report: Report): Lock | undefined {
  const text = readText(path);
  try {
    if (typeof text === 'string') return parseLock(text);
    report.error(text.code, { file: path }, `${displayPath(path)} ${text.message}`, text.hint);
  } catch (error) {
    if (!(error instanceof UnreadableLock)) throw error;
    const hint = 'Run "wirefile lock" to write it again, and review what changes.';
    report.error('stale-lock', { file: path }, `${displayPath(path)} ${error.message}`, hint);
  }
  return undefined;
}

/** The config has passed as this machine has it, so an error here comes from what the lock leaves out. */
async function takeOrReport(taken: Promise<Lock>, report: Report): Promise<Lock | undefined> {
  try {
    return await taken;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    for (const diagnostic of error.diagnostics.filter(({ severity }) => severity === 'error')) {
      const hint = `${diagnostic.hint} The lock is compared without optional imports and --set, so the config must work without them.`;
      report.copy({ ...diagnostic, hint });
    }
    return undefined;
  }
}
