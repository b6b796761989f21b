import { checkEnvironment, listSources, type SourceOptions, type Sources } from './config/list-sources.js';
import { warnOfRepeatedImports } from './config/modules/repeated-imports.js';
import { cachingFileReader, type FileReader } from './config/parse/read-tree.js';
import { type Layer, LayerReader } from './config/read-layers.js';
import { placeAt } from './config/tree.js';
import type { Waiting } from './data/waiting.js';
import type { Place } from './errors/diagnostic.js';
import { Report } from './errors/report.js';
import { makePlan, type PlannedConfig } from './plan/make-plan.js';
import { DiskCache } from './project/disk-cache.js';
import { NodeLoader } from './targets/load/node-loader.js';
import { type Loader, Registry } from './targets/load/registry.js';
import { createAllowList } from './targets/locate/allow.js';
import { Locator, type LocatorOptions } from './targets/locate/locate.js';
import type { SourceReader } from './source/source-reader.js';
import { SourceCache, type SummaryStore } from './source/summary/summary-stores.js';
import { checkUnusedOverrides } from './wiring/checks/unused-overrides.js';
import type { FindValidator } from './wiring/schemas/user-schemas.js';
import { compileSchemas } from './wiring/schemas/compile-schemas.js';
import { readEnvVars } from './wiring/evaluate/env-vars.js';
import { OutsideValues } from './wiring/evaluate/outside-values.js';
import { wirePlan } from './wiring/wire-plan.js';
import type { Wiring } from './wiring/wiring.js';
import type { Options } from './container/options.js';

export interface LoadOptions
  extends
    Omit<Options, 'env'>,
    Pick<SourceOptions, 'env'>,
    Pick<LocatorOptions, 'entryPoint' | 'ignoresRemappedSource'> {
  /** Whether to read variables, files and resolvers. If not, they are left `unknown`. */
  readsOutside: boolean;
  /** What to ask Inversify for, if `modules` or `parent` binds this id. */
  findExternal?: (id: string) => unknown;
  /** Where the trees of config files come from, if not straight from the disk. */
  readFile?: FileReader;
  /** Import nothing of the project's. What only that could tell is not reported. */
  runsNoCode?: boolean;
  /** What imports an `envSchema`, if the container that follows has a loader already. */
  loader?: Loader;
  /** Where what is parsed of source files is kept, if not in the cache on disk. */
  summaries?: SummaryStore;
}

/** A config at every stage. It is sound only if `report` holds no errors. */
export interface LoadedConfig extends PlannedConfig {
  wiring: Wiring;
  outside: OutsideValues;
  findValidator: FindValidator;
  report: Report;
  /** It found the targets, and knows the project's packages and which side of each is loaded. */
  locator: Locator;
  /** The reader of the project's source. It is loaded on first use. */
  source: () => SourceReader;
}

/**
 * Files to a checked graph. Each stage carries on past mistakes, so that one run finds them all.
 * It throws a `ConfigError` itself only when there is no going on: a file cannot be read, or a limit is passed.
 */
export function* loadAndCheck(given: unknown, options: LoadOptions): Waiting<LoadedConfig> {
  const report = new Report();
  const envVars = readEnvVars(options, report);
  const sources = listSources(given, options, envVars, report);
  const allow = createAllowList(options.allow, sources.dir);
  const locator = new Locator({ ...options, dir: sources.dir, allow, prefersSource: options.runsNoCode });
  const cache = new DiskCache(sources.dir);
  const values = new Map(Object.entries(options.values ?? {}));
  let sourceReader: SourceReader | undefined;
  const source = (): SourceReader =>
    (sourceReader ??= openSource(locator, options.summaries ?? new SourceCache(cache)));

  // Files to layers.
  const readFile = options.readFile ?? cachingFileReader(cache);
  const layers = readLayers(
    sources,
    new LayerReader(sources.objectDir, allow, report, readFile),
    options,
    report,
  );

  // Layers to a plan. `makePlan` lists the passes.
  const replaced = new Set(values.keys());
  const planned = yield* makePlan(
    layers,
    { ...options, base: sources.dir, allow, locator, source, replaced },
    report,
  );
  sourceReader?.store.save();
  cache.save();

  // The plan and its variables to a checked graph.
  const { config, plan } = planned;
  const registry = plan.envSchemas && openRegistry(options);
  const outside = new OutsideValues(envVars, options.resolvers, registry);
  const findValidator = compileSchemas(plan);
  const { readsOutside, findExternal, only } = options;
  const placeOfParam = (keys: readonly string[]): Place | undefined => placeAt(config.params, keys);
  const wiring = yield* wirePlan(
    plan,
    { outside: readsOutside ? outside : undefined, values, findExternal, findValidator, placeOfParam, only },
    report,
  );
  checkUnusedOverrides(config, wiring, report);
  return { ...planned, wiring, outside, findValidator, report, source, locator };
}

/** It throws if a file cannot be found or read, since all that the file declares would be reported as missing. */
function readLayers(sources: Sources, reader: LayerReader, { params }: LoadOptions, report: Report): Layer[] {
  const hasEverySource = report.errorCount === 0;
  for (const layer of sources.layers) reader.read(layer);
  if (!hasEverySource || !reader.isComplete) report.throwIfErrors();
  checkEnvironment(sources, reader.layers, report);
  warnOfRepeatedImports(reader.layers, report);
  if (params) reader.addParams(params);
  return reader.layers;
}

function openRegistry({
  runsNoCode,
  loader,
  importer,
  resolveAs,
  targets,
}: LoadOptions): Registry | undefined {
  if (runsNoCode) return undefined;
  return new Registry(loader ?? new NodeLoader(importer, resolveAs === 'require'), targets);
}

function openSource(locator: Locator, store: SummaryStore): SourceReader {
  const reading = require('./source/source-reader.js') as typeof import('./source/source-reader.js');
  return new reading.SourceReader(locator, store);
}
