import { register } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hasHooks, isOtherRuntime, requireFrom } from '../targets/host.js';
import { NodeLoader } from '../targets/load/node-loader.js';
import { NEEDS_COMPILER } from '../targets/load/require-rule.js';
import type { Namespace } from '../targets/load/pick-export.js';
import { Packages } from '../project/packages.js';
import { resolvePackage } from '../targets/locate/resolve-package.js';
import { nearestTsconfig } from '../project/tsconfigs.js';
import type { Wiring } from '../wiring/wiring.js';

/**
 * Installs the project's own tsx, or else its ts-node, if one of these modules is TypeScript and the process has no
 * loader yet. Both are preferred to Node's type stripping, which has no enums, parameter properties or `.js` for `.ts`.
 */
async function prepareFor(urls: readonly string[]): Promise<void> {
  const url = urls.find((candidate) => candidate.startsWith('file:') && NEEDS_COMPILER.test(candidate));
  if (url === undefined || hasHooks() || isOtherRuntime()) return;
  const file = fileURLToPath(url);
  const find = (name: string): string | undefined =>
    [dirname(file), process.cwd()]
      .map((dir) => resolvePackage(name, dir))
      .find((found) => typeof found === 'string');
  const tsx = find('tsx');
  const tsNode = tsx === undefined ? find('ts-node') : undefined;
  if (tsx !== undefined) await import(tsx);
  if (tsNode !== undefined) installTsNode(tsNode, file);
}

/** Sets it up with the tsconfig of `file`. Like tsx, it leaves the checking of types to `tsc`. */
function installTsNode(url: string, file: string): void {
  // Its loader for ES modules runs in a thread of its own, which only variables reach.
  process.env.TS_NODE_TRANSPILE_ONLY ??= 'true';
  const tsconfig = nearestTsconfig(dirname(file));
  if (tsconfig !== undefined) process.env.TS_NODE_PROJECT ??= tsconfig;
  const tsNode = requireFrom()(fileURLToPath(url)) as { register: (options: object) => void };
  // The resolver finds x.ts for "./x.js".
  tsNode.register({ experimentalResolver: true });
  if (new Packages().isEsModule(file)) register('ts-node/esm', url);
}

/** Imports a module, by way of the project's tsx or ts-node if it is TypeScript. */
export async function importModule(url: string): Promise<Namespace> {
  await prepareFor([url]);
  return NEEDS_COMPILER.test(url) && hasHooks()
    ? new NodeLoader().load(url)
    : ((await import(url)) as Namespace);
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
