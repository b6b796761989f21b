import { waitFor, type Waiting } from '../../data/waiting.js';
import type { Importer as ImportFunction } from '../../modules/load/node-loader.js';
import { findRegistered, type Targets } from '../../modules/registered-targets.js';
import { Failure, type Failures } from '../state/failure.js';
import type { DueImport, Importer } from './importer.js';

interface PreloadOptions {
  preload?: boolean | 'auto';
  importer?: ImportFunction;
  targets?: Targets;
}

/** Imports everything, nothing, or with 'auto' what `get` could not import later. */
export function* preload(importer: Importer, options: PreloadOptions, failures: Failures): Waiting<void> {
  const { preload: wanted = 'auto' } = options;
  if (!wanted) return;
  try {
    const due = importer.preload(wanted === true);
    const [first] = due;
    if (!first) return;
    const what = `The target of "${first.node.id}", ${first.target.text},`;
    const hint = `${whyItWaits(first, options)} With "preload: false", such targets wait for getAsync().`;
    const [failure] = yield* waitFor(what, () => importer.importAll(due), hint);
    // With 'auto', a failure waits for `get`, where it would have come without a loader.
    if (failure && wanted === true) throw failure;
  } catch (thrown) {
    throw thrown instanceof Failure ? failures.toError(thrown) : thrown;
  }
}

function whyItWaits({ target }: DueImport, { importer, targets }: PreloadOptions): string {
  if (target.kind !== 'module' || findRegistered(targets, target.text)) return 'It is a lazy() entry.';
  if (!target.url.startsWith('file:') && !target.url.startsWith('node:'))
    return 'It was compiled with --lazy.';
  if (importer) return 'It goes through the "importer" option.';
  return 'Only import() can load it: it has top-level await, or this is an ES module app under a loader such as tsx.';
}
