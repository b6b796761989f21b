import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child } from '../../config/tree.js';
import type { Candidate, Candidates } from './candidates.js';
import { RANK } from './offers.js';
import type { Loser, Reason } from './reason.js';
import { aliasChain } from './references.js';

/** The services that have a parameter's type and were not given to it, each with the reason. */
export function losersOf(reason: Reason, config: MergedConfig, candidates: Candidates): Loser[] {
  const { search, step, service } = reason;
  if (!search) return [];
  const { type, consumer } = search;
  const rootOf = (id: string): string | undefined => aliasChain(config, id).at(-1);
  const chosen = [...reason.ids, ...(reason.boundTo ?? [])];
  const isChosen = ({ id }: Candidate): boolean => chosen.some((one) => rootOf(one) === rootOf(id));
  const anyone = { ...consumer, excluded: [] };
  const all =
    step === 'generic' && type.kind === 'named'
      ? candidates.generic(type, anyone)
      : candidates.all(type, anyone);
  const winner = all.find(isChosen);
  const distanceOf = ({ id }: Candidate): number => config.modules.distance(id, consumer.namespace);

  const whyLost = (loser: Candidate): string => {
    if (aliasChain(config, loser.id).some((id) => consumer.excluded.includes(id)))
      return loser.id === service
        ? 'a service is never given to itself'
        : 'it would give this service itself';
    if (step === 'bind') return '"bind" gives the parameter another value';
    if (step === 'default') return 'the parameter has a default';
    if (step === 'withdrawn') return 'the parameter is optional, and filling it would be an error';
    if (search.isList) return 'its cases are in the list already';
    if (!winner) return 'only a service whose "type" names this type can fill it';
    if (distanceOf(loser) > distanceOf(winner))
      return `"${winner.id}" is in ${distanceOf(winner) === 0 ? 'the same module' : 'a module that this one imports'}`;
    if (loser.rank > winner.rank) return whyOutranked(loser, winner);
    return step === 'id' ? `"${winner.id}" is named like the parameter` : 'it belongs to another import';
  };
  const decorators = [...config.services].flatMap(([id, { settings }]) =>
    id !== service &&
    !config.modules.hiding(id, consumer.namespace) &&
    child(settings, 'decorates') &&
    candidates.answers(id, type)
      ? id
      : [],
  );
  return [
    ...all.filter((one) => !isChosen(one)).map((loser) => ({ id: loser.id, why: whyLost(loser) })),
    ...candidates
      .privateOnes(type, consumer)
      .filter((one) => !isChosen(one))
      .map(({ id }) => ({ id, why: 'it is private to its module' })),
    ...decorators.map((id) => ({
      id,
      why: 'a decorator is injected under the id of the service that it wraps',
    })),
  ];
}

function whyOutranked({ rank }: Candidate, winner: Candidate): string {
  if (winner.rank === RANK.type) return `"${winner.id}" has that type as its "type"`;
  const isExact = (one: number): boolean => one < RANK.written || one === RANK.inferredClass;
  if (isExact(winner.rank) && !isExact(rank))
    return `it only extends or implements that type, and "${winner.id}" is exactly that type`;
  if (rank === RANK.inferredClass || rank === RANK.inferred)
    return `its type is inferred from a library's factory, and "${winner.id}" declares it`;
  return `it is scanned, and "${winner.id}" is written out`;
}
