import { getOwn } from '../../data/plain-data.js';

/** Keys of other containers, each with the key that stands in the same place here. */
const HABITS: Record<string, readonly [key: string, advice?: string]> = {
  class: ['target'],
  factory: ['target', 'Use "target": a function is called, and its result is the service.'],
  module: ['target', 'Use "target", as in ./users.js#UserRepository.'],
  source: ['target', 'Use "target", as in ./users.js#UserRepository.'],
  main: ['target', 'Use "target", as in ./users.js#UserRepository.'],
  useClass: ['target'],
  useFactory: ['target'],
  useValue: ['value'],
  _target_: ['target'],
  _args_: ['args'],
  _partial_: ['partial'],
  arguments: ['args'],
  inject: ['args'],
  call: ['kind', 'Use "kind": class, factory or value.'],
  shared: ['scope', 'Use "scope": transient is a service that is not shared.'],
  singleton: ['scope', 'Use "scope": singleton, transient or request.'],
  lifetime: ['scope'],
  synthetic: ['provided'],
  alias: ['target', "Write an alias as the whole service: name: '@other'."],
  lazy: [
    'partial',
    'Services are built when first needed. For more delay, pass { $lazy: id }, or { $lazy: id, as: proxy }.',
  ],
  parent: ['extends'],
  autowired: ['autowire'],
  if: ['when'],
  condition: ['when'],
  enabled: ['when'],
  priority: ['order'],
  resource: ['path'],
  parameters: ['params'],
  import: ['imports'],
  exclude: ['excludes'],
  rootDir: ['from'],
  _defaults: ['defaults'],
};

const AUTOLOAD =
  'To load a folder, write "autoload" at the top of the file: autoload: [{ from: ./src, recursive: true, scan: true }].';

/** Keys of Symfony and node-dependency-injection whose job is done somewhere else here. */
const ELSEWHERE: Record<string, string> = {
  resource: AUTOLOAD,
  rootDir: AUTOLOAD,
  exclude: 'In wirefile that is "excludes", in an entry of "autoload" at the top of the file.',
  autoconfigure:
    'Remove it. To tag classes by their parent, give an entry of "autoload" a "subclassOf" and a "service".',
  public: 'Remove it. To keep a service private, leave it out of the "exports" of a "module".',
  decoration_priority: 'Remove it. Decorators are applied in file order, so the last one is the outermost.',
  override_arguments: 'Use "args" for the leading parameters, or "bind" for any by its name.',
};

/** Advice for a key that belongs to another container. `meant` is our key, if it is one of the `known` here. */
export function adviseOnForeignKey(
  key: string,
  known: readonly string[],
): { advice: string; meant?: string } | undefined {
  const [ours, advice] = getOwn(HABITS, key) ?? [];
  if (ours !== undefined && known.includes(ours))
    return { advice: advice ?? `In wirefile that is "${ours}".`, meant: ours };
  if (key === 'resource' && known.includes('from'))
    return { advice: 'In wirefile that is "from".', meant: 'from' };
  const environment = /^when@(.+)/.exec(key)?.[1];
  if (environment !== undefined) {
    const file = `services.${environment}.yaml`;
    return { advice: `Move what is under it to an environment file beside this one, named like ${file}.` };
  }
  const elsewhere = getOwn(ELSEWHERE, key);
  return elsewhere === undefined ? undefined : { advice: elsewhere };
}
