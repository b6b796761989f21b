// Writes random TypeScript projects from a model, and works out their right wiring from that model alone.
import { posix } from 'node:path';

interface Declaration {
  kind: 'interface' | 'abstract' | 'class';
  name: string;
  /** Without its extension. */
  file: string;
  isGeneric: boolean;
  isDefault: boolean;
  parent?: Use;
  contracts: Use[];
  /** None if it has no constructor of its own. */
  parameters?: Parameter[];
  /** It is declared under "services", and not just scanned. */
  isWritten?: boolean;
}

/** A declaration with its type argument: an entity, or the `T` of whatever uses it. */
interface Use {
  of: Declaration;
  argument?: Declaration | 'T';
}

interface Parameter {
  type: Use;
  form: (typeof FORMS)[number];
}

const FORMS = [
  'plain',
  'plain',
  'optional',
  'optional',
  'list',
  'list',
  'lazy',
  'member',
  'default',
] as const;
// Few names, so that many files declare the same one.
const NAMES = ['Repo', 'Store', 'Port', 'Maker', 'Bus'];

export function randomOf(seed: number) {
  let state = seed;
  const below = (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  return {
    below,
    chance: (odds) => below(100) < odds * 100,
    pick: <T>(items: readonly T[]) => items[below(items.length)],
  };
}

function modelOf({ below, chance, pick }: ReturnType<typeof randomOf>) {
  const all: Declaration[] = [];
  const declare = (kind: Declaration['kind'], isGeneric: boolean) => {
    const file = `${pick(['a', 'b', 'a/deep'])}/m${all.length}`;
    all.push({ kind, name: pick(NAMES), file, isGeneric, isDefault: chance(0.2), contracts: [] });
    return all.at(-1);
  };
  const entities = [declare('interface', false), declare('interface', false)];
  const useOf = (of: Declaration, user: Declaration): Use => ({
    of,
    argument: of.isGeneric ? (user.isGeneric && chance(0.7) ? 'T' : pick(entities)) : undefined,
  });
  const earlier = (...kinds) => all.slice(entities.length, -1).filter(({ kind }) => kinds.includes(kind));

  for (let count = 2 + below(3); count > 0; count--) {
    const own = declare('interface', chance(0.5));
    if (earlier('interface').length > 0 && chance(0.4))
      own.contracts.push(useOf(pick(earlier('interface')), own));
  }
  for (let count = 8 + below(5); count > 0; count--) {
    const own = chance(0.25) ? declare('abstract', chance(0.6)) : declare('class', false);
    own.isWritten = own.kind === 'class' && chance(0.3);
    if (earlier('abstract', 'class').length > 0 && chance(0.4))
      own.parent = useOf(pick(earlier('abstract', 'class')), own);
    if (chance(0.8)) own.contracts.push(useOf(pick(earlier('interface')), own));
    if (own.parent && chance(0.5)) continue;
    own.parameters = Array.from({ length: below(3) }, () => ({
      type: useOf(pick(chance(0.4) ? earlier('interface') : earlier('interface', 'abstract', 'class')), own),
      form: pick(FORMS),
    }));
  }
  return all;
}

/** One of the ways in which a file can come to name a declaration. */
function importOf(from: Declaration, of: Declaration, local: string, isValue: boolean, { pick, chance }) {
  const path = (file) => `'./${posix.relative(posix.dirname(from.file), file)}.js'`;
  const keyword = !isValue && chance(0.5) ? 'import type' : 'import';
  const exported = of.isDefault ? 'default' : of.name;
  const unique = posix.basename(of.file).toUpperCase();
  // A parent class is needed while modules load, so it never comes through a barrel, which would be a loop.
  const ways = [
    [`${keyword} ${of.isDefault ? local : `{ ${of.name} as ${local} }`} from ${path(of.file)};`, local],
    [`${keyword} * as ${local} from ${path(of.file)};`, `${local}.${exported}`],
  ];
  if (isValue) return pick(ways);
  const generic = of.isGeneric ? '<X>' : '';
  return pick([
    ...ways,
    [`${keyword} { ${unique} as ${local} } from ${path('index')};`, local],
    [`${keyword} { everything as ${local} } from ${path('index')};`, `${local}.${unique}`],
    [
      `${keyword} { ${unique} as _${local} } from '#app/index.js';\ntype ${local}${generic} = _${local}${generic};`,
      local,
    ],
    ['', `import(${path(of.file)}).${exported}`],
  ]);
}

function sourceOf(own: Declaration, random) {
  const imports = [];
  const write = ({ of, argument }: Use, role = 'type') => {
    let [statement, name] = ['', ''];
    // Neither `extends` nor `implements` takes an `import(…)`.
    while (statement === '' && (role !== 'type' || name === '')) {
      [statement, name] = importOf(own, of, `I${imports.length}`, role === 'parent', random);
    }
    imports.push(statement);
    return argument ? `${name}<${argument === 'T' ? 'T' : write({ of: argument })}>` : name;
  };
  const parameter = ({ type, form }: Parameter, index) =>
    ({
      plain: (text) => `p${index}: ${text}`,
      optional: (text) => `p${index}: ${text} | undefined`,
      list: (text) => `p${index}: readonly ${text}[]`,
      lazy: (text) => `p${index}: () => ${text}`,
      member: (text) => `{ m: p${index} }: { m: ${text} }`,
      default: (text) => `p${index}: ${text} = null as never`,
    })[form](write(type));

  const clause = (word, uses, role) =>
    uses.length > 0 ? ` ${word} ${uses.map((use) => write(use, role)).join(', ')}` : '';
  const head = `export ${own.isDefault ? 'default ' : ''}${own.kind === 'abstract' ? 'abstract class' : own.kind} ${own.name}${own.isGeneric ? '<T>' : ''}`;
  if (own.kind === 'interface') {
    const parents = clause('extends', own.contracts, 'contract');
    return `${imports.join('\n')}\n${head}${parents} {}\n`;
  }
  const heritage =
    clause('extends', own.parent ? [own.parent] : [], 'parent') +
    clause('implements', own.contracts, 'contract');
  const constructor =
    own.parameters &&
    `constructor(${own.parameters.map(parameter).join(', ')}) {
    ${own.parent ? 'super({}, {});' : ''}
    this.got = [${own.parameters.map((_, index) => `p${index}`).join(', ')}];
  }`;
  return `${imports.join('\n')}\n${head}${heritage} {\n  file = '${own.file}';\n  declare got: unknown[];\n  ${constructor ?? ''}\n}\n`;
}

function barrelsOf(all: Declaration[]) {
  const reexport = ({ kind, isDefault, name, file }: Declaration) =>
    `export ${kind === 'interface' ? 'type ' : ''}{ ${isDefault ? 'default' : name} as ${posix.basename(file).toUpperCase()} } from './${file}.js';`;
  return {
    'even.ts': all
      .filter((_, index) => index % 2 === 0)
      .map(reexport)
      .join('\n'),
    'odd.ts': `export * from './even.js';\n${all
      .filter((_, index) => index % 2 === 1)
      .map(reexport)
      .join('\n')}`,
    'index.ts':
      "export * from './odd.js';\nexport * from './even.js';\nexport * as everything from './odd.js';",
  };
}

const fill = (use: Use, argument: Use['argument']): Use =>
  use.argument === 'T' ? { ...use, argument } : use;
const isSame = (a: Use, b: Use) => a.of === b.of && a.argument === b.argument;

function typesOf(use: Use): Use[] {
  const { parent, contracts } = use.of;
  return [
    use,
    ...[...(parent ? [parent] : []), ...contracts].flatMap((above) => typesOf(fill(above, use.argument))),
  ];
}

function parametersOf({ of, argument }: Use): Parameter[] {
  if (of.parameters) return of.parameters.map((one) => ({ ...one, type: fill(one.type, argument) }));
  return of.parent ? parametersOf(fill(of.parent, argument)) : [];
}

/** What each parameter of a class must get, or the code of its error. `services` are in file order. */
function expectedOf(own: Declaration, services: Declaration[]) {
  return parametersOf({ of: own }).map(({ type, form }) => {
    const all = services.filter(
      (other) => other !== own && typesOf({ of: other }).some((one) => isSame(one, type)),
    );
    if (form === 'list') return { form, files: all.map(({ file }) => file) };
    const steps = [all.filter((other) => other === type.of), all.filter(({ isWritten }) => isWritten), all];
    const found = form === 'default' ? [] : (steps.find((step) => step.length > 0) ?? []);
    if (found.length > 1) return { form, error: 'ambiguous' };
    if (found.length === 0 && form !== 'optional' && form !== 'default')
      return { form, error: 'unknown-service' };
    return { form, files: found.map(({ file }) => file) };
  });
}

/** The sources of a project by path, its config, and for each service in file order what its parameters must get. */
export function randomProject(seed: number) {
  const random = randomOf(Math.imul(seed, 0x9e3779b1));
  const all = modelOf(random);
  const classes = all.filter(({ kind }) => kind === 'class');
  const written = classes.filter(({ isWritten }) => isWritten);
  const services = [
    ...classes.filter(({ isWritten }) => !isWritten).sort((a, b) => (a.file < b.file ? -1 : 1)),
    ...written,
  ];
  return {
    sources: {
      ...Object.fromEntries(all.map((one) => [`${one.file}.ts`, sourceOf(one, random)])),
      ...barrelsOf(all),
    },
    written: written.map(({ file, name, isDefault }) => ({
      id: posix.basename(file),
      file,
      target: `./src/${file}.js${isDefault ? '' : `#${name}`}`,
    })),
    services: services.map((one) => ({ file: one.file, parameters: expectedOf(one, services) })),
  };
}
