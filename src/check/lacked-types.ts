// One missing service, such as the app's config, can leave a hundred parameters without a value. It is one mistake.
import { addToGroup } from '../data/plain-data.js';
import { camelCase } from '../discover/find-names.js';
import type { DetailedDiagnostic, LackedType } from '../errors/report.js';
import { quoteList } from '../errors/suggest.js';
import type { Finding } from './findings.js';

const MANY = 3;
const MOST_NAMED = 5;

/** The parameters that lack one type. */
export interface Shortage<Problem> {
  type: LackedType;
  problems: Problem[];
}

/** The types that many parameters lack, the most needed first. `groupOf` keeps problems of one type apart. */
export function findShortages<Problem extends DetailedDiagnostic>(
  problems: readonly Problem[],
  groupOf: (problem: Problem) => string = () => '',
): Shortage<Problem>[] {
  const groups = new Map<string, Problem[]>();
  for (const problem of problems) {
    const type = lackOf(problem);
    if (type) addToGroup(groups, `${type.key}\0${groupOf(problem)}`, problem);
  }
  return [...groups.values()]
    .flatMap((group) => {
      const type = group.length >= MANY ? lackOf(group[0]) : undefined;
      return type ? { type, problems: group } : [];
    })
    .sort((a, b) => b.problems.length - a.problems.length);
}

/** Replaces the errors of all the parameters that lack one type with a single error, at the first of them. */
export function mergeShortages(findings: readonly Finding[]): Finding[] {
  const merged = new Map<Finding, Finding[]>();
  for (const { type, problems } of findShortages(findings, ({ environments }) => environments.join())) {
    const services = problems.flatMap(({ detail }) => (detail?.kind === 'unwired' ? detail.service : []));
    const message = `${problems.length} parameters need ${type.text}, and no service answers to it. They belong to ${quoteList([...new Set(services)], MOST_NAMED)}`;
    for (const [index, problem] of problems.entries()) {
      const hint = `${howToSupply(type)}\n  The first: ${problem.message}`;
      merged.set(problem, index === 0 ? [{ ...problem, message, hint }] : []);
    }
  }
  return findings.flatMap((finding) => merged.get(finding) ?? finding);
}

/** A sentence that ends with the line of YAML to add. */
export function howToSupply({ text, written }: LackedType): string {
  if (written === undefined)
    return `Export ${text} or an alias of it, and name that in the "type" of a service.`;
  const id = camelCase(/^(?:I(?=\p{Lu}\p{Ll}))?([\p{L}\p{N}_]*)/u.exec(text)?.[1] ?? '');
  const advice = 'Add a service of that type, with a "target" in place of "provided" if it is to be built';
  return `${advice}: ${id}: { provided: true, type: ${/^[\w.]/.test(written) ? written : `'${written}'`} }`;
}

function lackOf(problem: DetailedDiagnostic | undefined): LackedType | undefined {
  return problem?.severity === 'error' && problem.detail?.kind === 'unwired'
    ? problem.detail.lacks
    : undefined;
}
