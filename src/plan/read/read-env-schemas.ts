import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { placeOf, scalarOf, type Tree } from '../../config/tree.js';
import { enclosingNamespaces } from '../../data/namespaces.js';
import type { Report } from '../../errors/report.js';
import type { Locator } from '../../targets/locate/locate.js';
import type { EnvSchema } from '../plan.js';

/** Locates each `envSchema`, in the order of `schemas`. It imports nothing. */
export function readEnvSchemas(schemas: Iterable<Tree>, locator: Locator, report: Report): EnvSchema[] {
  return [...schemas].map((tree) => {
    const at = placeOf(tree.at, 'envSchema');
    const written = scalarOf(tree);
    // What is not text has failed the config's own schema.
    if (typeof written !== 'string' || written.trim() === '') return { at };
    const target = locator.locate(written, tree.at.origin.dir);
    if (target.kind !== 'problem') return { target, at };
    report.error(target.code, at, target.message, target.hint);
    return { at };
  });
}

/** The index of the `envSchema` that covers a namespace: its own, or else the nearest around it. */
export function envSchemaOf(namespace: string, { envSchemas }: MergedConfig): number | undefined {
  if (envSchemas.size === 0) return undefined;
  const nearest = enclosingNamespaces(namespace).find((one) => envSchemas.has(one));
  return nearest === undefined ? undefined : [...envSchemas.keys()].indexOf(nearest);
}
