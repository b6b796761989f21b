import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { type Evaluated, hooksOf, type ServiceDefinition } from '../../plan/plan.js';
import { isScalar } from '../../plan/value.js';

/** The schema lets `${param}` stand for a list or mapping of arguments. This checks that it gave one. */
export function checkArgumentLists(service: ServiceDefinition<Evaluated>, report: Report): void {
  const { id, args, argsAt, isBroken } = service;
  const check = (value: Evaluated, at: Place | undefined): void => {
    const data = !isScalar(value) && !Array.isArray(value) && value.kind === 'literal' ? value.value : value;
    if (value === undefined || !isScalar(data) || isBroken) return;
    const hint =
      "For one argument, write ['${…}']. To read a list or mapping from a variable, use ${env.json:NAME}.";
    report.error('bad-value', at, `These args of "${id}" are not a list or a mapping`, hint);
  };
  check(args, argsAt);
  for (const hook of hooksOf(service)) check(hook.args, hook.at);
}
