import { realPath, relativeSpecifier } from '../../data/file-paths.js';
import { Document, visit } from 'yaml';
import { toData, type Tree } from '../../config/tree.js';
import type { PlainObject } from '../../data/plain-data.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import type { LoadedConfig } from '../../load-config.js';
import { ConfigWriter, type WriterOptions } from './config-writer.js';
import { describeModules } from './printed-modules.js';
import { printedServices, unwiredOf } from './printed-services.js';
import { revealLookups } from './reveal-lookups.js';

export interface PrintOptions extends WriterOptions {
  format: 'yaml' | 'json';
}

/**
 * All layers as one file. With `reveal`, that file means the same as they do when it lies beside the entry
 * file, and its `x-revealed` key, which loading ignores, has what variables, files and resolvers give now.
 */
export async function printConfig(loaded: LoadedConfig, options: PrintOptions): Promise<string> {
  const writer = new ConfigWriter(loaded, options);
  const { params, services } = writer.write();
  const revealed = options.reveal
    ? await revealLookups(loaded, [...writer.lookups.values()].flat())
    : undefined;
  const data = {
    output: outputFoldersOf(loaded),
    envSchema: writer.envSchema(),
    params,
    paramsSchema: joinSchemas(loaded.config.paramsSchemas),
    scopes: printedScopes(loaded),
    services: printedServices(loaded, services),
    'x-modules': describeModules(loaded),
    'x-unwired': describeUnwired(loaded),
    'x-revealed': revealed?.size ? Object.fromEntries(revealed) : undefined,
  };
  return options.format === 'json' ? toJson(data) : toYaml(data);
}

/** The named scopes as they were written, each with the full id of its key. */
function printedScopes({ plan, config }: LoadedConfig): PlainObject | undefined {
  const entries = plan.scopes?.map(({ name, key }) => {
    const written = toData(config.scopes.get(name) as Tree) as PlainObject | null;
    return [name, { ...written, key }] as const;
  });
  return entries && Object.fromEntries(entries);
}

/** Why each scanned class that is left out cannot be wired. */
function describeUnwired(loaded: LoadedConfig): PlainObject | undefined {
  const reasons = unwiredOf(loaded).map(({ id, definition: { unwired = [], tags = [], at } }) => {
    if (tags.length > 0) {
      const message = `"${id}" cannot be wired, so the printed config leaves it out of the tag "${tags[0]?.name ?? ''}"`;
      loaded.report.warn('bad-value', at, message, `"wirefile explain ${id}" says what it lacks.`);
    }
    return [id, unwired[0]?.message] as const;
  });
  return reasons.length === 0 ? undefined : Object.fromEntries(reasons);
}

/** One schema for all params, from that of each namespace. */
function joinSchemas(schemas: ReadonlyMap<string, Tree>): unknown {
  const root = schemas.get('');
  const top = root && (toData(root) as PlainObject);
  const nested = [...schemas].flatMap(([namespace, tree]) => {
    if (namespace === '') return [];
    const schema = toData(tree) as PlainObject;
    // An `$id` keeps a `$ref` to "#/definitions/…" pointing into this schema.
    const own = JSON.stringify(schema).includes('"$ref"')
      ? { $id: encodeURIComponent(namespace), ...schema }
      : schema;
    return namespace
      .split('.')
      .reduceRight((inner, key) => ({ type: 'object', properties: { [key]: inner } }), own);
  });
  return nested.length === 0 ? top : { ...top, allOf: [top?.allOf ?? [], nested].flat() };
}

/** Written in full, such a number would be refused as one that JavaScript rounds. */
function needsExponent(value: unknown): boolean {
  return Number.isInteger(value) && !Number.isSafeInteger(value);
}

function toYaml(data: object): string {
  const document = new Document(data, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      const { value } = node;
      if (needsExponent(value)) node.format = 'EXP';
      if (typeof value !== 'string') return;
      if (/[\p{Cc}\p{Cs}\uFEFF]/u.test(value)) node.type = 'QUOTE_DOUBLE';
      else if (value === '<<') node.type = 'QUOTE_SINGLE';
    },
  });
  return escapeControls(document.toString({ lineWidth: 0, singleQuote: true, doubleQuotedAsJSON: true }));
}

function toJson(data: object): string {
  const text = JSON.stringify(
    data,
    (key, value: unknown) => {
      if (typeof value !== 'number' || (Number.isFinite(value) && !needsExponent(value))) return value;
      throw new WirefileError(
        'bad-value',
        `"${key}" is ${value}, which JSON cannot hold exactly. Use --format yaml.`,
      );
    },
    2,
  );
  return `${escapeControls(text)}\n`;
}

// JSON's quoting leaves these as they are. They occur only in double quotes, and can drive a terminal.
function escapeControls(text: string): string {
  return text.replace(/[\u007F-\u009F]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

/** The `output` keys of all the files as one, with paths from the entry file. */
function outputFoldersOf({ locator, plan }: LoadedConfig): Record<string, string> | undefined {
  const fromEntry = (path: string): string => relativeSpecifier(realPath(plan.base), path);
  const pairs = locator.project.outputs.declared.map(
    ({ source, output }) => [fromEntry(source), fromEntry(output)] as const,
  );
  return pairs.length === 0 ? undefined : Object.fromEntries(pairs);
}
