import type { Options, ValidateFunction } from 'ajv';
import type * as core from 'ajv/dist/core.js';
import type { FormatsPlugin } from 'ajv-formats';
import { isPlainObject } from '../../data/plain-data.js';
import { allowForUnknowns } from './allow-for-unknowns.js';
import { FORMATS } from './formats.js';

/** What the classes for each draft have in common. */
type Ajv = core.default;

const loadDraft7 = (): typeof import('ajv').Ajv => (require('ajv') as typeof import('ajv')).Ajv;

const addFormats = require('ajv-formats') as FormatsPlugin;

const standaloneCode =
  require('ajv/dist/standalone/index.js') as typeof import('ajv/dist/standalone/index.js').default;

const ADDRESS = /^https?:\/\/json-schema\.org\/(?:(.+)\/)?schema#?$/;

/** By the part of `$schema` that names them. Draft 7 only adds to draft 6. */
const DRAFTS = new Map<string, () => new (options: Options) => Ajv>([
  ['draft-06', loadDraft7],
  ['draft-07', loadDraft7],
  ['draft/2019-09', () => (require('ajv/dist/2019.js') as typeof import('ajv/dist/2019.js')).Ajv2019],
  ['draft/2020-12', () => (require('ajv/dist/2020.js') as typeof import('ajv/dist/2020.js')).Ajv2020],
]);

/** Keywords that check nothing: the standard's, and those that editors and OpenAPI add. Any other is a misspelling. */
const ANNOTATIONS = [
  '$anchor',
  'allowComments',
  'allowTrailingCommas',
  'defaultSnippets',
  'deprecationMessage',
  'discriminator',
  'doNotSuggest',
  'enumDescriptions',
  'errorMessage',
  'example',
  'externalDocs',
  'markdownDeprecationMessage',
  'markdownDescription',
  'markdownEnumDescriptions',
  'patternErrorMessage',
  'suggestSortText',
  'xml',
];

/** Compiles users' schemas. Each stands alone, so two may use one `$id`. With no `$schema`, the draft is 7. */
export class SchemaCompiler {
  readonly #instances = new Map<string, Ajv>();

  constructor(private readonly options?: Options) {}

  /** Throws if the schema is not usable. A `lenient` validator allows for unknown values. */
  compile(written: object, mode: 'exact' | 'lenient'): { ajv: Ajv; validate: ValidateFunction } {
    const { $schema, ...schema } = written as Record<string, unknown>;
    if ('$async' in schema) throw new Error('"$async" is not supported');
    const ajv = this.#instance(draftOf($schema), mode);
    const formats: string[] = [];
    forEachMapping(schema, (mapping) => {
      // `addKeyword` would refuse a name such as `x-a.b`.
      for (const key of Object.keys(mapping)) if (key.startsWith('x-')) ajv.RULES.keywords[key] = true;
      // Converters such as zod's name a format of their own, and check it with a pattern.
      const { format, pattern } = mapping;
      if (typeof format !== 'string' || typeof pattern !== 'string' || format in ajv.formats) return;
      ajv.addFormat(format, true);
      formats.push(format);
    });
    try {
      return { ajv, validate: ajv.compile(schema) };
    } finally {
      ajv.removeSchema();
      for (const format of formats) Reflect.deleteProperty(ajv.formats, format);
    }
  }

  /** The validator as a CommonJS module. The compiler must have the option `code.source`. */
  toSource(schema: object, mode: 'exact' | 'lenient'): string {
    const { ajv, validate } = this.compile(schema, mode);
    return standaloneCode(ajv, validate);
  }

  #instance(draft: string, mode: 'exact' | 'lenient'): Ajv {
    const key = `${draft} ${mode}`;
    const known = this.#instances.get(key);
    if (known) return known;
    const ajv = new ((DRAFTS.get(draft) ?? loadDraft7)())({
      allErrors: true,
      strictTypes: false,
      strictTuples: false,
      allowMatchingProperties: true,
      logger: false,
      // The exact validator has been made first, so the schema is valid.
      ...(mode === 'lenient' && { passContext: true, validateSchema: false }),
      ...this.options,
    });
    addFormats(ajv);
    for (const [name, format] of Object.entries(FORMATS))
      if (!(name in ajv.formats)) ajv.addFormat(name, format);
    ajv.addVocabulary(ANNOTATIONS);
    if (mode === 'lenient') allowForUnknowns(ajv);
    this.#instances.set(key, ajv);
    return ajv;
  }
}

function draftOf($schema: unknown): string {
  // With no draft in it, the address means the one that a validator has by default.
  const [address, draft = 'draft-07'] = typeof $schema === 'string' ? (ADDRESS.exec($schema) ?? []) : [];
  if ($schema === undefined || (address !== undefined && DRAFTS.has(draft))) return draft;
  throw new Error(
    `its "$schema" is ${JSON.stringify($schema)}, and the drafts here are 6, 7, 2019-09 and 2020-12`,
  );
}

function forEachMapping(data: unknown, visit: (mapping: Record<string, unknown>) => void): void {
  if (isPlainObject(data)) visit(data);
  if (isPlainObject(data) || Array.isArray(data))
    for (const item of Object.values(data)) forEachMapping(item, visit);
}
