import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { register } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { hasHooks, hasLoaderFlag, hookedExtensions, isOtherRuntime, requireFrom } from '../targets/host.js';
import { missingPackageIn, NodeLoader } from '../targets/load/node-loader.js';
import { NEEDS_COMPILER } from '../targets/load/require-rule.js';
import type { Namespace } from '../targets/load/pick-export.js';
import { Packages } from '../project/packages.js';
import { resolvePackage } from '../targets/locate/resolve-package.js';
import { nearestTsconfig } from '../project/tsconfigs.js';
import type { Wiring } from '../wiring/wiring.js';

let probe: Promise<boolean> | undefined;
/** TypeScript was needed, and neither the process nor the project has a loader for it. */
let lacksLoader = false;

/**
 * Installs the project's own tsx, or else its ts-node, if one of these modules is TypeScript and the process has no
 * loader yet. Both are preferred to Node's type stripping, which has no enums, parameter properties or `.js` for `.ts`.
 */
async function prepareFor(urls: readonly string[]): Promise<void> {
  const url = urls.find((candidate) => candidate.startsWith('file:') && NEEDS_COMPILER.test(candidate));
  if (url === undefined || isOtherRuntime() || (await loadsTypeScript())) return;
  const file = fileURLToPath(url);
  const find = (name: string): string | undefined =>
    [dirname(file), process.cwd()]
      .map((dir) => resolvePackage(name, dir))
      .find((found) => typeof found === 'string');
  const tsx = find('tsx');
  const tsNode = tsx === undefined ? find('ts-node') : undefined;
  if (tsx !== undefined) await import(tsx);
  if (tsNode !== undefined) installTsNode(tsNode, file);
  lacksLoader = (tsx ?? tsNode) === undefined;
}

/** Whether a loader for TypeScript is installed. An `--import` may be one, or may be a tracer or anything else. */
async function loadsTypeScript(): Promise<boolean> {
  if (hookedExtensions().includes('.ts')) return true;
  return hasLoaderFlag() && (await (probe ??= importsAnEnum()));
}

/** Only trying tells what a flag has installed. Node's own type stripping refuses an enum. */
async function importsAnEnum(): Promise<boolean> {
  let dir: string | undefined;
  try {
    dir = mkdtempSync(join(tmpdir(), 'wirefile-'));
    writeFileSync(join(dir, 'probe.mts'), 'export enum Probe { Loaded }');
    await import(pathToFileURL(join(dir, 'probe.mts')).href);
    return true;
  } catch (error) {
    // Any other failure comes from a loader that did take the file, or from a disk that cannot be written.
    const { code } = Object(error) as { code?: unknown };
    return code !== 'ERR_UNKNOWN_FILE_EXTENSION' && code !== 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX';
  } finally {
    if (dir !== undefined) rmSync(dir, { recursive: true, force: true });
  }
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
    if (!NEEDS_COMPILER.test(url) || !lacksLoader || missingPackageIn(error) !== undefined) return explained;
    const [reason = ''] = explained.split('\n');
    return `${reason}\n  For TypeScript, run "npm install --save-dev tsx", or compile it and pass --remap.`;
  }
}
