// What is done about several candidates of the same rank, before they are reported as ambiguous.
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, textOf, type Tree } from '../../config/tree.js';
import { qualify } from '../../data/namespaces.js';
import { camelCase, lowerFirst } from '../../discover/find-names.js';
import type { Candidate } from './candidates.js';
import type { Alternatives } from './problems.js';

/** A file that is imported under two namespaces declares each service twice, and each copy gets its own. */
export function withoutCopies({ services }: MergedConfig, consumer: Tree, found: Candidate[]): Candidate[] {
  const { namespace, file } = consumer.at.origin;
  if (found.length < 2 || namespace === '') return found;
  return found.filter(({ id }) => {
    const { origin } = services.get(id)?.settings.at ?? {};
    if (!origin || origin.namespace === namespace || file === undefined) return true;
    const own = qualify(namespace, id.slice(qualify(origin.namespace, '').length));
    const counterpart = found.some((other) => other.id === own) ? services.get(own) : undefined;
    return counterpart?.settings.at.origin.file !== origin.file;
  });
}

/** The one candidate whose id, without any prefix, is the name of the parameter. */
export function namedLike(
  config: MergedConfig,
  name: string | undefined,
  found: readonly Candidate[],
): Candidate | undefined {
  const [only, other] = found.filter(({ id }) => name !== undefined && namesOf(config, id).includes(name));
  return other || only?.uncertainty ? undefined : only;
}

/** A prefix is a namespace, a folder, or the `prefix` of an `autoload` entry, which need not end in a dot. */
function namesOf({ services }: MergedConfig, id: string): string[] {
  const names = [id.slice(id.lastIndexOf('.') + 1)];
  const settings = services.get(id)?.settings;
  const exported = /#([^.#]+)$/.exec(textOf(child(settings, 'target')) ?? '')?.[1];
  if (exported !== undefined && id.endsWith(lowerFirst(exported)))
    names.push(lowerFirst(exported), camelCase(exported));
  return names;
}

const DOUBLE_WORDS = new Set(
  'fake fakes mock mocks mocked stub stubs dummy spy noop null memory test tests testing fixtures doubles'.split(
    ' ',
  ),
);

/** The candidates in the order that a hint offers them. What looks like a test double is never the first suggestion. */
export function doublesLast({ services }: MergedConfig, found: readonly Candidate[]): Alternatives {
  const looksLikeDouble = (id: string): boolean => {
    const text = `${id} ${textOf(child(services.get(id)?.settings, 'target')) ?? ''}`;
    return (text.match(/\p{Lu}?\p{Ll}+/gu) ?? []).some((word) => DOUBLE_WORDS.has(word.toLowerCase()));
  };
  const ids = found.map(({ id }) => id);
  const doubles = ids.filter(looksLikeDouble);
  return {
    ids: [...ids.filter((id) => !doubles.includes(id)), ...doubles],
    scannedDoubles: doubles.length < ids.length ? doubles.filter((id) => services.get(id)?.isScanned) : [],
    haveConditions: ids.some((id) => child(services.get(id)?.settings, 'when')),
  };
}
