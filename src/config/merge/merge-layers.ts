import type { Modules } from '../../data/modules.js';
import { isNamedScope } from '../../data/scope-names.js';
import type { Report } from '../../errors/report.js';
import { modulesOf } from '../modules/list-modules.js';
import type { Layer } from '../read-layers.js';
import { child, pickKeys, scalarOf, type Tree } from '../tree.js';
import { checkServiceCount, collectServices } from './declarations.js';
import { readDefaults, withInlineDefaults } from './defaults.js';
import { KeyStack } from './key-stack.js';
import { warnOfLostArguments, warnOfLostParams } from './lost-appends.js';
import { mergeEnvSchemas } from './merge-env-schemas.js';
import { type MergedParams, mergeParams } from './merge-params.js';
import { type MergedScopes, mergeScopes } from './merge-scopes.js';
import { ServiceMerger } from './merge-services.js';
import { caseId, type MergedService, pathOf, scopeOf } from './merged-service.js';

export type { MergedService };

/** All layers as one. Each value still knows the file and line that set it. */
export interface MergedConfig extends MergedParams {
  /** A mistake in `params` has been reported. */
  hasBrokenParams?: boolean;
  /** A `select` is followed by its cases. */
  services: Map<string, MergedService>;
  /** The `abstract` ones, which are not services. */
  templates: Map<string, MergedService>;
  modules: Modules;
  scopes: MergedScopes;
  /** By the namespace whose files they cover. */
  envSchemas: Map<string, Tree>;
}

export function mergeLayers(layers: readonly Layer[], report: Report): MergedConfig {
  const modules = modulesOf(layers);
  const config: MergedConfig = {
    modules,
    scopes: mergeScopes(layers, report),
    params: undefined,
    paramsSchemas: new Map(),
    envSchemas: mergeEnvSchemas(layers, report),
    services: new Map(),
    templates: new Map(),
  };
  const declarations = collectServices(layers, modules, report);
  const services = { modules, has: (id: string): boolean => declarations.has(id) };
  for (const layer of layers) {
    layer.tree.at.origin.services = services;
    mergeParams(config, layer, modules, report);
    config.hasBrokenParams ||= layer.hasBrokenParams;
  }
  warnOfLostParams(config.params, report);

  const defaults = readDefaults(layers, report);
  const stack = new KeyStack(report);
  const merger = new ServiceMerger(declarations, modules, defaults, stack, report);
  for (const [id, declaration] of declarations) {
    const service = merger.merge(id, declaration);
    addService(config, id, service);
    for (const one of [service, ...(service.cases?.values() ?? [])])
      if (one.settings !== declaration.patches[0].keys) warnOfLostArguments(one, pathOf(id, one), report);
    // Cases count as services.
    checkServiceCount(config.services.size, service.settings, `services.${id}`, report);
  }
  for (const service of config.services.values()) dropUnknownScope(service, config.scopes);
  if (defaults.size > 0) {
    config.params &&= withInlineDefaults(config.params, defaults, stack);
    for (const service of config.services.values()) {
      service.settings = withInlineDefaults(service.settings, defaults, stack);
    }
  }
  return config;
}

/** The scope has been reported. The service goes on as a singleton, so that nothing is reported as captive too. */
function dropUnknownScope(service: MergedService, scopes: MergedScopes): void {
  const scope = scopeOf(service.settings);
  if (!isNamedScope(scope) || scopes.has(scope)) return;
  service.settings = pickKeys(service.settings, (key) => key !== 'scope');
  service.isBroken = true;
}

function addService({ services, templates }: MergedConfig, id: string, service: MergedService): void {
  const abstract = child(service.settings, 'abstract');
  if (abstract) service.settings = pickKeys(service.settings, (key) => key !== 'abstract');
  if (scalarOf(abstract) === true) {
    templates.set(id, service);
    return;
  }
  services.set(id, service);
  for (const [name, one] of service.cases ?? []) services.set(caseId(id, name), one);
}
