import fc from 'fast-check';

const json = JSON.stringify;

const LOCAL = ['a', 'b', 'a/index', 'a/b', 'b/index', 'index', 'kit', 'kit/a', 'a.native', 'b.c'];
const FOLDERS = ['src', 'src/deep', 'gen', 'gen/deep', 'lib'];
const PACKAGED = [
  'index',
  'a',
  'a/index',
  'lib/index',
  'lib/a',
  'lib/b',
  'types/index',
  'types/a',
  'old/index',
  'old/a',
];
const PACKAGES = ['node_modules/kit', 'node_modules/@acme/core', 'src/node_modules/kit'];
const CONDITIONS = [
  'types',
  'import',
  'require',
  'node',
  'source',
  'browser',
  'types@>=5.2',
  'types@<5',
  'default',
];
const RANGES = ['*', '>=4.1', '<4', '>=7', '<=6', '>6.0', '^6.0.0', '~5.9', '5 - 6', '<5 || >=6', '>=5 <6'];

const ENDINGS = ['', '.js', '.mjs', '.cjs', '/', '/index.js'];
export const SPECIFIERS = [
  ...['.', '..', './', '#a', '#kit', '#/a', '#b/a', '#b/a.js', 'app', 'app/a', 'app/b.js', '@acme/core'],
  ...['@acme/core/a', '@acme/core/lib/a.js', 'kit/lib', 'kit/lib/b', 'kit/b', './b.c', './b.c.js'],
  ...['./a', './b', '../a', './a/b', '@/a', '@/a/b', '~b', 'a', 'kit', 'kit/a'].flatMap((stem) =>
    ENDINGS.map((ending) => stem + ending),
  ),
];
export const IMPORTERS = ['src/#.ts', 'src/deep/#.ts', 'src/a/#.ts', 'src/#.mts', 'src/#.cts'];

/** A seeded project that mixes tsconfig options, package.json fields and layouts. Each module's `Base` names its file. */
export function randomLayout(seed: number): Record<string, string> {
  const numbers = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 3000 });
  const chance = (share) => numbers.pop() < share * 10000;
  const pick = (items) => items[numbers.pop() % items.length];
  const some = (items, share = 0.5) => items.filter(() => chance(share));
  const maybe = (value, share = 0.5) => (chance(share) ? value : undefined);
  const shuffled = (items) =>
    items
      .map((item) => [numbers.pop(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const table = (keys, valueOf) => Object.fromEntries(shuffled(some(keys)).map((key) => [key, valueOf(key)]));

  const target = (folders, key, depth = 0) => {
    if (depth < 2 && chance(0.45)) return table(CONDITIONS, () => target(folders, key, depth + 1));
    if (depth < 2 && chance(0.15)) return [target(folders, key, depth + 1), target(folders, key, depth + 1)];
    if (chance(0.04)) return null;
    if (key.endsWith('/')) return `./${pick(folders)}`;
    const name = key.includes('*') ? '*' : pick(['index', 'a', 'b']);
    return `./${pick(folders)}${name}${pick(['.js', '.js', '.js', '.mjs', '.cjs', ''])}`;
  };
  const exportsFor = (folders) =>
    chance(0.25)
      ? target(folders, '.')
      : table(['.', './a', './*', './*.js', './lib/*', './lib/'], (key) => target(folders, key));

  const files = {};
  const addModule = (stem, extensions) => {
    const file = stem + pick(extensions);
    const head = `class Base { constructor(${markerOf(file)}`;
    files[file] = file.includes('.d.')
      ? `export declare ${head}: unknown); }`
      : `export ${head}${file.endsWith('ts') ? ': unknown' : ''}) {} }`;
  };
  for (const folder of FOLDERS) {
    for (const stem of some(LOCAL))
      addModule(`${folder}/${stem}`, ['.ts', '.ts', '.ts', '.tsx', '.d.ts', '.mts', '.cts', '.js']);
  }
  if (chance(0.3)) files['src/b/package.json'] = json({ [pick(['types', 'main'])]: '../../lib/a' });

  for (const root of some(PACKAGES, 0.75)) {
    for (const stem of some(PACKAGED, 0.7))
      addModule(`${root}/${stem}`, ['.d.ts', '.d.ts', '.d.ts', '.d.mts', '.d.cts', '.ts']);
    const redirect = () =>
      table(['*', 'a', 'lib/*', 'index'], (key) =>
        some(['old/*', 'types/*', 'lib/*'], 0.6).map((path) =>
          key.includes('*') ? path : path.replace('*', 'a'),
        ),
      );
    files[`${root}/package.json`] = json({
      name: root.split('node_modules/')[1],
      type: maybe('module'),
      main: maybe(pick(['lib/index.js', './lib', 'a', 'absent.js'])),
      [pick(['types', 'typings'])]: maybe(pick(['types/index.d.ts', './types', 'absent.d.ts']), 0.4),
      typesVersions: maybe({ [pick(RANGES)]: redirect(), [pick(RANGES)]: redirect() }, 0.4),
      exports: maybe(exportsFor(['', 'lib/', 'types/'])),
    });
    if (chance(0.2)) files[`${root}/a/package.json`] = json({ types: '../types/a.d.ts' });
  }

  const own = ['src/', 'gen/', 'lib/'];
  files['package.json'] = json({
    name: 'app',
    type: maybe('module'),
    exports: maybe(exportsFor(own)),
    imports: {
      ...table(['#a', '#*', '#/*', '#b/*', '#b/*.js'], (key) => target(own, key)),
      '#kit': maybe(pick(['kit', 'kit/a', { node: '@acme/core', default: 'kit' }])),
    },
  });

  // Paths are relative to the file that sets them, which may be a base in another folder.
  const base = maybe(pick(['config/base.json', 'node_modules/@acme/config/tsconfig.json']));
  const root =
    base === undefined ? './' : pick([base.replace(/[^/]+$/, '').replace(/[^/]+/g, '..'), '${configDir}/']);
  const baseUrl = maybe(root + pick(['.', 'src', 'lib']), 0.35);
  const start = baseUrl === undefined ? root : pick(['', '../']);
  const [module, moduleResolution] = pick([
    ...[['NodeNext'], ['node16', 'Node16'], ['nodenext', 'nodenext'], ['esnext', 'bundler'], ['preserve']],
    ...[['commonjs', 'node10'], ['commonjs', 'Node'], ['commonjs', 'bundler'], ['es2022']],
  ]);
  const compilerOptions = {
    baseUrl,
    paths: maybe(
      table(['@/*', '@/a/*', '~*', '*', 'kit', 'kit/*', '#a', '@/*.js'], (key) =>
        shuffled(some(own, 0.7)).map((folder) => start + folder + (key.includes('*') ? '*' : 'a')),
      ),
      0.7,
    ),
    rootDirs: maybe(shuffled(some(['src', 'gen', 'src/deep'], 0.8)).map((folder) => root + folder)),
    customConditions: /^node(10)?$/i.test(moduleResolution) ? undefined : maybe(['source']),
    moduleSuffixes: maybe(['.native', ''], 0.15),
  };
  if (base !== undefined) files[base] = json({ compilerOptions });
  const tsconfig = {
    extends: base
      ?.replace(/^config(.*)\.json$/, './config$1')
      .replace(/^node_modules\/(.*)\/tsconfig.json$/, pick(['$1', '$1/tsconfig'])),
    compilerOptions: { ...(base === undefined && compilerOptions), module, moduleResolution },
  };
  files['tsconfig.json'] =
    `// It's "JSON with comments".\n${json(tsconfig).replace(/}$/, ', /* the end */ }')}`;
  return files;
}

/** The name of the parameter that the `Base` in a file takes. */
export function markerOf(file: string): string {
  return file.replace(/\W/g, '_');
}
