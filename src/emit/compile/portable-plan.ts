import { isAbsolute, sep } from 'node:path';
import { isPathLike, pathWithin, portablePath, realPath } from '../../data/file-paths.js';
import { isPlainObject, mapValues, type PlainObject } from '../../data/plain-data.js';
import { toPath } from '../../data/to-path.js';
import { childPath, type Diagnostic, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import type { ModuleTarget, Target } from '../../targets/target.js';
import type { Plan, ServiceDefinition, UserSchema } from '../../plan/plan.js';
import type { CompiledImport } from './imports.js';
import { isPrintable } from './print-data.js';
import type { Validators } from './validators.js';

/** A copy of a plan that holds only data, and nothing of the machine that it was made on. */
export class PortablePlan {
  /** The targets in the copy that {@link finish} has yet to point at their imports. */
  readonly moduleTargets: { target: ModuleTarget; at: Place | undefined }[] = [];
  readonly #lookups = new Set<unknown>();
  readonly #declared: ReadonlySet<unknown>;
  readonly #base: string;
  readonly #copy: PlainObject;

  constructor(
    private readonly plan: Plan,
    private readonly validators: Validators,
    private readonly report: Report,
  ) {
    this.#base = realPath(plan.base);
    const { params, paramsSchemas = [], services, modules } = plan;
    // A reference to what a `when` may leave out can still fail, so it keeps its place.
    this.#declared = new Set(services.filter(({ when }) => !when).map(({ id }) => id));
    this.#copy = {
      ...(params === undefined ? {} : { params: this.#node(params, { path: 'params' }) }),
      ...(paramsSchemas.length === 0 ? {} : { paramsSchemas: this.#node(paramsSchemas, undefined) }),
      ...(modules ? { modules: this.#node(modules, undefined) } : {}),
      ...(plan.envSchemas && { envSchemas: this.#node(plan.envSchemas, undefined) }),
      ...(plan.trimmedVariables && { trimmedVariables: plan.trimmedVariables }),
      ...(plan.only && { only: plan.only }),
      ...(plan.scopes ? { scopes: plan.scopes } : {}),
      services: this.#node(services.map(withoutUnusableTarget), undefined),
    };
  }

  /** Whether it has a `${file:…}` or `${path:…}`, and so must know where it is when it runs. */
  get usesPaths(): boolean {
    return this.#lookups.has('file') || this.#lookups.has('path');
  }

  /** The plan for a module in `dir`. `allowed` is the `allow` option as it was written. */
  finish(
    dir: string,
    imports: ReadonlyMap<string, CompiledImport>,
    allowed: readonly string[] | undefined,
  ): object {
    for (const { target } of this.moduleTargets) {
      target.url = imports.get(target.url)?.specifier ?? '';
      if (isAbsolute(target.text) || target.text.startsWith('file:')) {
        target.text = target.member.length === 0 ? target.url : `${target.url}#${target.member.join('.')}`;
      }
    }
    const { kind, version } = this.plan;
    // Targets and imported files have been judged already. Only `${file:…}` is left for run time.
    const folders =
      this.#lookups.has('file') && allowed?.filter(isPathLike).map((path) => this.#folder(path));
    const allow = folders ? { allow: { folders, names: [] } } : {};
    return { kind, version, base: portablePath(dir, this.#base), ...allow, ...this.#copy };
  }

  // An absolute folder outside the project, such as /run/secrets, is meant as it stands.
  #folder(written: string): string {
    const { base } = this.plan;
    const path = toPath(written, base);
    return written.startsWith('.') || pathWithin(base, path) !== undefined ? portablePath(base, path) : path;
  }

  /** Copies a part of the plan. Keys that users chose are only in `entries`, `properties`, literals and schemas. */
  #node(node: unknown, outer: Place | undefined): unknown {
    if (Array.isArray(node)) return node.map((item) => this.#node(item, outer));
    if (!isPlainObject(node)) return node;
    const at = (node.at as Place | undefined) ?? outer;
    if (node.kind === 'literal') return { kind: 'literal', value: this.#data(node.value, at) };
    if ('dir' in node) this.#lookups.add(node.kind);
    const copy: PlainObject = {};
    for (const [key, value] of Object.entries(node)) {
      if (value !== undefined && !this.#isSpent(node, key)) copy[key] = this.#field(key, value, at);
    }
    if ('schema' in node) copy.validator = this.validators.indexOf(node as unknown as UserSchema);
    return copy;
  }

  /** Types, and the places of what has been checked for good. They are most of a plan's text, and cost at each boot. */
  #isSpent(node: PlainObject, key: string): boolean {
    if (key === 'argsAt') return Array.isArray(node.args) && !node.argsSchema;
    if (key !== 'at') return key === 'type';
    if (node.kind === 'target') return (node.target as Target).kind === 'module';
    return node.kind === 'service' && this.#declared.has(node.id);
  }

  #field(key: string, value: unknown, at: Place | undefined): unknown {
    switch (key) {
      case 'at':
      case 'argsAt':
        return this.#place(value as Place);
      case 'unwired':
        return (value as Diagnostic[]).map(({ severity, code, message, hint, ...place }) => ({
          ...this.#place(place),
          severity,
          code,
          message,
          hint,
        }));
      case 'dir':
        return (value as string).split(sep).join('/');
      case 'args':
        return this.#node(value, { ...at, path: childPath(at?.path ?? '', key) });
      case 'entries':
      case 'properties':
        return mapValues(value as PlainObject, (item, name) =>
          this.#node(item, { ...at, path: childPath(at?.path ?? '', name) }),
        );
      case 'schema':
        return this.#data(value, at);
      case 'target':
        return this.#target(value as Target, at);
      default:
        return this.#node(value, at);
    }
  }

  #place({ file, line, column, path }: Place): Place {
    const place = { file: file && portablePath(this.#base, file), line, column, path };
    return Object.fromEntries(Object.entries(place).filter(([, value]) => value !== undefined));
  }

  #target(target: Target, at: Place | undefined): Target {
    if (target.kind === 'direct') {
      const hint = 'Write the target as text, such as ./file.js#Name, or as a name in the "targets" option.';
      this.report.error('bad-value', at, `The target ${target.text} is code, which cannot be compiled`, hint);
    }
    const copy = { ...target };
    if (copy.kind === 'module') this.moduleTargets.push({ target: copy, at });
    return copy;
  }

  #data(value: unknown, at: Place | undefined): unknown {
    if (!isPrintable(value)) {
      const message = `${at?.path ?? 'The config'} holds a function or an instance, which cannot be compiled`;
      const hint = 'Pass it to the compiled createContainer() in "params" or "values", or make it a service.';
      this.report.error('bad-value', at, message, hint);
    }
    return value;
  }
}

/** A scanned class that cannot be wired is never imported: its file may not even parse. */
function withoutUnusableTarget(service: ServiceDefinition): ServiceDefinition {
  if (!service.isScanned || !service.unwired) return service;
  return { ...service, args: undefined, implementation: { kind: 'value', value: undefined } };
}
