import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hasHooks, NEEDS_COMPILER, NodeLoader } from '../modules/load/node-loader.js';
import type { Namespace } from '../modules/load/pick-export.js';
import { resolvePackage } from '../modules/locate/resolve-package.js';
import type { Wiring } from '../wiring/wiring.js';

/**
 * Installs the project's own tsx if one of these modules is TypeScript and the process has no loader yet.
 * It is preferred to Node's type stripping, which has no enums, parameter properties or `.js` for `.ts`.
 */
async function prepareFor(urls: readonly string[]): Promise<void> {
  const url = urls.find((candidate) => candidate.startsWith('file:') && NEEDS_COMPILER.test(candidate));
  if (url === undefined || hasHooks()) return;
  for (const dir of [dirname(fileURLToPath(url)), process.cwd()]) {
    const tsx = resolvePackage('tsx', dir);
    if (typeof tsx !== 'string') continue;
    await import(tsx);
    return;
  }
}

/** Imports a module, by way of the project's tsx if it is TypeScript. */
export async function importModule(url: string): Promise<Namespace> {
  await prepareFor([url]);
  return (await import(url)) as Namespace;
}

/** Makes the targets of these services importable. Call it before making a `NodeLoader`, which looks once. */
export function prepareForTargets({ nodes }: Wiring): Promise<void> {
  return prepareFor(
    nodes.flatMap(({ definition: { implementation } }) =>
      implementation.kind === 'target' && implementation.target.kind === 'module'
        ? [implementation.target.url]
        : [],
    ),
  );
}

/** Node's loader, with advice that fits the command line. */
export class CliLoader extends NodeLoader {
  override explain(url: string, error: unknown): string {
    const explained = super.explain(url, error);
    if (!NEEDS_COMPILER.test(url) || hasHooks()) return explained;
    const [reason = ''] = explained.split('\n');
    return `${reason}\n  For TypeScript, run "npm install --save-dev tsx", or compile it and pass --remap.`;
  }
}
