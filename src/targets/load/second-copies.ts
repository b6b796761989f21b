import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pathWithin, realPath, relativeSpecifier } from '../../data/file-paths.js';
import { displayPath } from '../../errors/diagnostic.js';
import { warn } from '../../errors/warn.js';
import { Project } from '../../project/project.js';
import { entryPoint, hasHooks, jestMode, vitestRoot } from '../host.js';

/** The warnings printed so far. A test suite makes many containers, and should see each warning once. */
const printed = new Set<string>();

/** Warns if Node would load these modules, by URL, apart from the copies of them that the app has. Gives the warning. */
export function warnOfSecondCopies(urls: readonly string[]): string | undefined {
  const root = vitestRoot();
  const suspect = root === undefined ? /\.([cm]?ts|tsx)$/ : /\.([cm]?[jt]s|[jt]sx)$/;
  const files = urls
    .filter((url) => url.startsWith('file:') && suspect.test(url) && !url.includes('/node_modules/'))
    .map((url) => fileURLToPath(url));
  if (files.length === 0) return undefined;
  const message = root === undefined ? besideOutput(files) : underVitest(files, realPath(root));
  if (message === undefined || printed.has(message)) return message;
  printed.add(message);
  warn(message);
  return message;
}

function underVitest(files: readonly string[], root: string): string | undefined {
  // A linked wirefile may be among them, and its entry points share one copy under any loader.
  const file = files.find((one) => pathWithin(root, one) !== undefined && dirname(one) !== __dirname);
  if (file === undefined) return undefined;
  return (
    `Node would load ${displayPath(file)} as a second copy, apart from Vitest, so vi.mock and instanceof would miss it. ` +
    'Pass the option "importer: (url) => import(url)", written in one of your own files.'
  );
}

/** A load chooses the output by itself. A source gets here from a saved plan, or if it has no output of its own. */
function besideOutput(sources: readonly string[]): string | undefined {
  const entry = hasHooks() || jestMode() ? undefined : entryPoint();
  if (entry === undefined || !/\.[cm]?js$/.test(entry)) return undefined;
  const { outputs } = new Project();
  for (const source of sources) {
    const build = outputs.find(source)?.builds.find(({ output }) => pathWithin(output, entry) !== undefined);
    if (!build?.tsconfig) continue;
    const dir = dirname(build.tsconfig.file);
    const remap = `remap: { '${relativeSpecifier(dir, build.source)}': '${relativeSpecifier(dir, build.output)}' }`;
    return (
      `${displayPath(entry)} is compiled output, but a target is the source ${displayPath(source)}, which would load as a second copy. ` +
      `Build the project again, or use "wirefile compile" if it is bundled. A plan that is made elsewhere needs "${remap}".`
    );
  }
  return undefined;
}
