import { type MergedConfig, mergeLayers } from '../config/merge/merge-layers.js';
import type { Layer } from '../config/read-layers.js';
import { child } from '../config/tree.js';
import type { Waiting } from '../data/waiting.js';
import type { Report } from '../errors/report.js';
import type { Autoloaded } from './autoload/autoload-layers.js';
import { notePatches } from './autoload/patches.js';
import type { AutoloadSettings } from './autoload/read-block.js';
import type { AutowireSettings } from './autowire/autowire.js';
import { asksForAutowiring } from './autowire/is-asked.js';
import type { Autowiring } from './autowire/reason.js';
import { buildPlan, type PlanSettings } from './build-plan.js';
import { checkPrivateMembers } from './check-private-members.js';
import { checkSides } from './check-sides.js';
import { declareOutputFolders } from './output-folders.js';
import type { Plan } from './plan.js';

export type PassSettings = AutoloadSettings & PlanSettings & Pick<AutowireSettings, 'findExternal'>;

/** A plan, with what the passes made on the way to it. */
export interface PlannedConfig extends Autowiring {
  /** The layers that were read, and one for what each `autoload` block found. */
  layers: readonly Layer[];
  config: MergedConfig;
  plan: Plan;
}

/** The passes from layers to a plan, in order. A pass that only some configs need is loaded when one does. */
export function* makePlan(
  written: readonly Layer[],
  settings: PassSettings,
  report: Report,
): Waiting<PlannedConfig> {
  declareOutputFolders(written, settings.locator.project.outputs, report);
  const autoloaded = yield* expandAutoload(written, settings, report);
  const config = mergeLayers(autoloaded.layers, report);
  if (autoloaded.layers !== written) notePatches(config, autoloaded.layers);
  checkModules(autoloaded.layers, config, report);
  const autowiring = autowireServices(config, autoloaded, settings, report);
  const plan = buildPlan(config, settings, report);
  checkPrivateMembers(autowiring.privateMembers ?? [], plan, config.modules, report);
  checkSides(plan, settings.locator, report);
  return { layers: autoloaded.layers, config, plan, ...autowiring };
}

/** Turns each `autoload` block into a layer of ordinary services. */
function* expandAutoload(
  layers: readonly Layer[],
  settings: PassSettings,
  report: Report,
): Waiting<Autoloaded> {
  if (!layers.some(({ tree }) => child(tree, 'autoload')))
    return { layers, scanned: new Map(), withheldTags: new Map() };
  const { addAutoloadLayers } =
    require('./autoload/autoload-layers.js') as typeof import('./autoload/autoload-layers.js');
  return yield* addAutoloadLayers(layers, settings, report);
}

/** Finds the mistakes that only a config with modules can have. */
function checkModules(layers: readonly Layer[], config: MergedConfig, report: Report): void {
  if (config.modules.all.length === 0) return;
  const { checkExports } =
    require('../config/modules/check-exports.js') as typeof import('../config/modules/check-exports.js');
  const { warnOfMisplacedKeys } =
    require('../config/modules/misplaced-keys.js') as typeof import('../config/modules/misplaced-keys.js');
  checkExports(layers, config, report);
  warnOfMisplacedKeys(layers, config.modules, report);
}

/** Turns `autowire` and `bind` into ordinary `args`. */
function autowireServices(
  config: MergedConfig,
  autoloaded: Autoloaded,
  settings: PassSettings,
  report: Report,
): Autowiring {
  const hasScans = autoloaded.scanned.size + autoloaded.withheldTags.size > 0;
  if (!hasScans && !asksForAutowiring(config)) return { reasons: new Map(), defaultBinds: [] };
  const { autowire } = require('./autowire/autowire.js') as typeof import('./autowire/autowire.js');
  return autowire(config, { ...settings, ...autoloaded, source: settings.source() }, report);
}
