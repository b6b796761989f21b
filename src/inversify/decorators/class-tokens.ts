import { stemOf } from '../../data/file-paths.js';
import { addToGroup } from '../../data/plain-data.js';
import type { OwnedValue } from '../../targets/names.js';
import type { Target } from '../../targets/target.js';
import type { Plan } from '../../plan/plan.js';
import type { ServiceNode } from '../../wiring/wiring.js';

/** What a target gives, `'later'` if it must first be imported asynchronously, or `undefined` if it cannot be. */
export type PeekTarget = (
  node: ServiceNode,
  target: Target,
) => Pick<OwnedValue, 'value'> | 'later' | undefined;

interface TokenCandidate {
  /** Its place in the config. */
  index: number;
  node: ServiceNode;
  target: Target;
}

/** Where targets are filed whose class could have any name. */
const UNNAMED = '';

const simplify = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const isReplaced = ({ node }: TokenCandidate): boolean => node.origin === 'given';

/**
 * Finds the services whose target is a given class. Only an import can tell that for sure, so the search widens
 * step by step, and most modules stay unimported. Each step gives `undefined` if imports are due first.
 */
export class ClassTokens {
  readonly #candidates: readonly TokenCandidate[];
  readonly #byName = new Map<string, TokenCandidate[]>();

  /** `plan` still has the targets of the services that `values` replaces. */
  constructor(nodes: readonly ServiceNode[], plan: Pick<Plan, 'services'>) {
    const written = new Map(plan.services.map(({ id, implementation }) => [id, implementation]));
    this.#candidates = nodes.flatMap((node, index) => {
      if (node.origin !== 'declared' && node.origin !== 'given') return [];
      const implementation = node.origin === 'given' ? written.get(node.id) : node.definition.implementation;
      return implementation?.kind === 'target' && !node.definition.unwired
        ? { index, node, target: implementation.target }
        : [];
    });
    for (const candidate of this.#candidates) addToGroup(this.#byName, likelyName(candidate), candidate);
  }

  /** Among the targets that are named like the class, or whose name says nothing. */
  likely(token: { name: string }, peek: PeekTarget): ServiceNode[] | undefined {
    const name = simplify(token.name);
    const named = name === UNNAMED ? [] : (this.#byName.get(name) ?? []);
    // A replaced service's module is not imported while its name can be taken at its word.
    const isOneModule = new Set(named.map(({ target }) => target.kind === 'module' && target.url)).size === 1;
    const trusted = new Set(isOneModule ? named.filter(isReplaced) : []);
    const look = (candidate: TokenCandidate): ReturnType<PeekTarget> =>
      trusted.has(candidate) ? { value: token } : peek(candidate.node, candidate.target);
    return matching([...named, ...(this.#byName.get(UNNAMED) ?? [])], token, look);
  }

  /** Among all targets. Those of replaced services are imported last, and only if the class `isRequired`. */
  anywhere(token: object, peek: PeekTarget, isRequired: boolean): ServiceNode[] | undefined {
    const look = ({ node, target }: TokenCandidate): ReturnType<PeekTarget> => peek(node, target);
    const built = this.#candidates.filter((candidate) => !isReplaced(candidate));
    const found = matching(built, token, look);
    return found?.length === 0 && isRequired
      ? matching(this.#candidates.filter(isReplaced), token, look)
      : found;
  }
}

function matching(
  candidates: readonly TokenCandidate[],
  token: object,
  look: (candidate: TokenCandidate) => ReturnType<PeekTarget>,
): ServiceNode[] | undefined {
  const found = candidates.map(look);
  if (!found.every((one) => one !== 'later')) return undefined;
  return candidates
    .filter((_, index) => found[index]?.value === token)
    .sort((a, b) => a.index - b.index)
    .map(({ node }) => node);
}

function likelyName(candidate: TokenCandidate): string {
  const { target } = candidate;
  if (target.kind === 'direct') return UNNAMED;
  if (target.kind !== 'module')
    return isReplaced(candidate) ? simplify(target.text.replace(/^.*[#.]/, '')) : UNNAMED;
  const exported = target.member.at(-1) ?? 'default';
  if (exported !== 'default') return simplify(exported);
  return isReplaced(candidate) ? simplify(stemOf(target.url)) : UNNAMED;
}
