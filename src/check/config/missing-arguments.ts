import { child, entriesOf, scalarOf } from '../../config/tree.js';
import type { PatchFix } from '../../errors/advice.js';
import { formatPlace } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';
import { isTypeScript } from '../../source/follow/scope.js';
import { targetOf } from '../../wiring/wiring.js';
import { ServiceTypes } from './choices.js';

/**
 * Warns of a TypeScript class that requires arguments and is given none. That happens most in an imported file, since
 * the `defaults` of the file that imports it, with their `autowire`, do not reach it.
 */
export function warnOfMissingArguments(loaded: LoadedConfig): void {
  const { wiring, config, reasons, report } = loaded;
  const autowired = new Set([...reasons.values()].map(({ service }) => service));
  // A service that autowiring has failed on has no arguments either.
  const reported = new Set(
    report.details.flatMap((detail) => (detail.kind === 'unwired' ? detail.service : [])),
  );
  let types: ServiceTypes | undefined;
  for (const node of wiring.nodes) {
    const { id, args, isScanned, isBroken, unwired, implementation } = node.definition;
    const isCandidate = node.origin === 'declared' && args === undefined && targetOf(node)?.kind === 'module';
    if (!isCandidate || (isScanned ?? isBroken ?? unwired) || autowired.has(id) || reported.has(id)) continue;
    const { callee, isForeign } =
      (types ??= new ServiceTypes(loaded)).targets.calledBy(config.services.get(id)?.settings) ?? {};
    if (!callee?.instance || isForeign || callee.uncertainty || !isTypeScript(callee.at.file)) continue;
    // A decorator that the project declares itself may apply Inversify's, which give the arguments.
    if (
      loaded
        .source()
        .decoratorsOf(callee.instance)
        .some(({ from }) => from === undefined)
    )
      continue;
    const required = callee.overloads.map((overload) =>
      loaded
        .source()
        .parameters.of(overload)
        .find((one) => !one.isOptional && !one.isRest && one.hasDefault === false),
    );
    const [first] = required;
    if (!first || !required.every(Boolean) || hasAutowireKey(id, loaded)) continue;
    const fix: PatchFix = {
      kind: 'patch',
      title: `Autowire "${id}"`,
      service: id,
      keys: ['autowire'],
      value: true,
    };
    const name = first.name === undefined ? 'a parameter' : `"${first.name}"`;
    report.warn(
      'bad-value',
      'at' in implementation ? implementation.at : undefined,
      `"${id}" is built with no arguments, but its constructor requires ${name} (${formatPlace(first.at)})`,
      {
        text: 'Add "autowire: true", or write its "args". "defaults" apply only in their own file. For none, write args: [].',
        fix,
      },
      { kind: 'no-arguments' },
    );
  }
}

/** Autowiring has taken the key out of the merged service, so the layers are asked. */
function hasAutowireKey(id: string, { layers, config }: LoadedConfig): boolean {
  return layers.some(({ tree }) =>
    [...entriesOf(child(tree, 'services'))].some(
      ([key, keys]) =>
        scalarOf(child(keys, 'autowire')) !== undefined &&
        config.modules.fullKey(key, tree.at.origin.namespace) === id,
    ),
  );
}
