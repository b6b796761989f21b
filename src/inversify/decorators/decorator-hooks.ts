import { Report } from '../../errors/report.js';
import type { Hook } from '../../plan/plan.js';
import type { Linked } from '../../wiring/wiring.js';
import type { MemberName } from './class-metadata.js';
import { adopt, type Draft } from './decorator-wiring.js';
import { reportMistakes } from './mistakes.js';

/** A hook that a decorator names. Its method is one key, which may be a symbol or hold a dot, and never a path. */
export interface DecoratorHook extends Hook<Linked> {
  key: MemberName;
}

const toHook = (key: MemberName): DecoratorHook => ({ method: String(key), key });

/**
 * Readies a service to be built as the draft says, with its `@postConstruct` methods ahead of its `calls`, and gives
 * its `@preDestroy` hooks. A draft with mistakes throws, and changes nothing.
 */
export function wireByDecorators(draft: Draft): DecoratorHook[] {
  const { node, decorated, mistakes } = draft;
  const report = new Report();
  reportMistakes(mistakes, report);
  report.throwIfErrors();
  adopt(draft);
  const { calls = [], start, stop } = node.definition;
  const added = decorated.postConstruct.filter((name) => !calls.some(({ method }) => method === name));
  node.definition = { ...node.definition, calls: [...added.map(toHook), ...calls] };
  // A `stop` with no `start` always runs, and must not run again as `@preDestroy`.
  const stopped = start ? undefined : stop?.method;
  return decorated.preDestroy.filter((name) => name !== stopped).map(toHook);
}
