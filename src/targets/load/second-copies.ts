import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pathWithin, realPath, relativeSpecifier } from '../../data/file-paths.js';
import { displayPath } from '../../errors/diagnostic.js';
import { warn } from '../../errors/warn.js';
import { hasHooks, jestMode, requireFrom, vitestRoot } from '../host.js';
import { Tsconfigs } from '../../project/tsconfigs.js';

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

function besideOutput(sources: readonly string[]): string | undefined {
  const entry = hasHooks() || jestMode() ? undefined : entryPoint();
  if (entry === undefined || !/\.[cm]?js$/.test(entry)) return undefined;
  const tsconfigs = new Tsconfigs();
  for (const source of sources) {
    const tsconfig = tsconfigs.of(dirname(source));
    if (tsconfig?.outDir === undefined || pathWithin(realPath(tsconfig.outDir), entry) === undefined)
      continue;
    const project = dirname(tsconfig.file);
    const [folder = '', ...rest] = pathWithin(project, source)?.split(sep) ?? [];
    const from = rest.length > 0 ? join(project, folder) : project;
    // With no "rootDir", the entry point's own place shows whether the output repeats the sources' folder.
    const keepsFolder = pathWithin(join(realPath(tsconfig.outDir), folder), entry) !== undefined;
    const [left, right] =
      tsconfig.rootDir && tsconfig.rootDir !== project
        ? [tsconfig.rootDir, tsconfig.outDir]
        : [from, keepsFolder ? join(tsconfig.outDir, folder) : tsconfig.outDir];
    return (
      `${displayPath(entry)} is compiled output, but a target is the source ${displayPath(source)}, which would load as a second copy. ` +
      `Set the option "remap: { '${relativeSpecifier(project, left)}': '${relativeSpecifier(project, right)}' }", with both folders from the config's own.`
    );
  }
  return undefined;
}

/** The file that the process was started with, which may have been named as `.` or with no extension. */
function entryPoint(): string | undefined {
  try {
    return realPath(requireFrom().resolve(process.argv[1] ?? ''));
  } catch {
    return undefined;
  }
}
