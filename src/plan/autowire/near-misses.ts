// Types are never read perfectly. A service that almost fits a parameter is the sign that something was misread.
import { areCopies, describeCopies } from '../../source/copies.js';
import { type NamedType, partsOf, unknownPartOf } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { Candidate, Candidates } from './candidates.js';
import type { NearMiss, Search } from './reason.js';
import type { UnreadableServices } from './unreadable-services.js';

/** Finds the services that a search left out, though they nearly fit. */
export class NearMisses {
  constructor(
    private readonly candidates: () => Candidates,
    private readonly unreadable: UnreadableServices,
    private readonly source: SourceReader,
  ) {}

  /** `name` is the name of the parameter. */
  find({ type, consumer, isList }: Search, name: string | undefined): NearMiss[] {
    const candidates = this.candidates();
    const misses = (type.kind === 'intersection' ? partsOf(type) : [type]).flatMap((wanted) => {
      if (wanted.kind !== 'named') return [];
      const unreadable = [
        ...(isList ? this.unreadable.listsOf(wanted) : []),
        ...this.unreadable.thatMayBe(wanted, name),
      ];
      const available = candidates.availableAmong(
        unreadable.map(({ id }) => id),
        consumer,
      );
      return [
        ...candidates.namesakes(wanted, consumer).flatMap((one) => this.#fromOtherCopy(one, wanted) ?? []),
        ...candidates
          .relatives(wanted, consumer)
          .flatMap((one) => this.#withNarrowerArgument(one, wanted) ?? []),
        ...(wanted.args.length > 0 ? candidates.generic(wanted, consumer).map(asGeneric) : []),
        ...unreadable.filter(({ id }) => available.includes(id)),
      ].filter(({ id }) => !candidates.answers(id, wanted));
    });
    return misses.filter(({ id }, index) => misses.findIndex((other) => other.id === id) === index);
  }

  #fromOtherCopy({ id, type }: Candidate, wanted: NamedType): NearMiss | undefined {
    if (type.kind !== 'named' || !areCopies(type, wanted, this.source)) return undefined;
    const [theirs, ours] = describeCopies(type, wanted, this.source);
    return {
      id,
      kind: 'copy',
      why: `its ${type.name} comes from ${theirs}, and the parameter's from ${ours}`,
    };
  }

  #withNarrowerArgument({ id, type, uncertainty }: Candidate, wanted: NamedType): NearMiss | undefined {
    if (type.kind !== 'named' || uncertainty || unknownPartOf(type) || type.args.length === 0)
      return undefined;
    if (!this.source.generics.hasNarrowerArguments(type, wanted)) return undefined;
    const other = type.text === wanted.text ? 'another ' : '';
    return { id, kind: 'narrower', why: `it is ${other}${type.text}, and type arguments must match` };
  }
}

function asGeneric({ id, type }: Candidate): NearMiss {
  const why = `it is the generic ${type.kind === 'named' ? type.name : type.text}, which fills only a required parameter`;
  return { id, kind: 'generic', why };
}
