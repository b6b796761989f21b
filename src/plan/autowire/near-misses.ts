// Types are never read perfectly. A service that almost fits a parameter is the sign that something was misread.
import { displayPath } from '../../errors/diagnostic.js';
import type { Package } from '../../project/packages.js';
import { isDeclarationFile } from '../../source/follow/scope.js';
import { type NamedType, partsOf, unknownPartOf } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { Candidate, Candidates } from './candidates.js';
import type { NearMiss, Search } from './reason.js';
import { packageOfOutside, type UnreadableServices } from './unreadable-services.js';

/** The folders by which packages tell their CommonJS build from their ES module build. */
const FORMAT_FOLDERS = /[\\/](esm?|cjs|mjs|commonjs|module|lib|dist|build|types)(?=[\\/])/g;

/** Finds the services that a search left out, though they nearly fit. */
export class NearMisses {
  constructor(
    private readonly candidates: () => Candidates,
    private readonly unreadable: UnreadableServices,
    private readonly source: SourceReader,
  ) {}

  /** `name` is the name of the parameter. */
  find({ type, consumer }: Search, name: string | undefined): NearMiss[] {
    const candidates = this.candidates();
    const misses = (type.kind === 'intersection' ? partsOf(type) : [type]).flatMap((wanted) => {
      if (wanted.kind !== 'named') return [];
      const unreadable = this.unreadable.thatMayBe(wanted, name);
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
    if (type.kind !== 'named') return undefined;
    if (!areCopies(type, wanted, this.source)) return undefined;
    const [theirs, ours] = [originOf(type, this.source), originOf(wanted, this.source)];
    const isOnePackage = theirs.package?.root === ours.package?.root;
    const describe = ({ name, package: installed, file, from }: TypeOrigin): string => {
      if (!installed || file === undefined) return `"${from ?? ''}", whose types cannot be read`;
      if (isOnePackage) return displayPath(file);
      return `${[name, installed.version].join(' ').trim()} (${displayPath(installed.root)})`;
    };
    const why = `its ${type.name} comes from ${describe(theirs)}, and the parameter's from ${describe(ours)}`;
    return { id, kind: 'copy', why };
  }

  #withNarrowerArgument({ id, type, uncertainty }: Candidate, wanted: NamedType): NearMiss | undefined {
    if (type.kind !== 'named' || uncertainty || unknownPartOf(type) || type.args.length === 0)
      return undefined;
    if (!this.source.generics.hasNarrowerArguments(type, wanted)) return undefined;
    return { id, kind: 'narrower', why: `it is ${type.text}, and type arguments must match` };
  }
}

/** Whether two types of one name come from two copies of a package, or from two builds of one file. */
export function areCopies(one: NamedType, other: NamedType, source: SourceReader): boolean {
  const [theirs, ours] = [originOf(one, source), originOf(other, source)];
  if (theirs.package !== undefined && theirs.package.root === ours.package?.root)
    return areBuildsOfOneFile(theirs.file, ours.file);
  return theirs.name !== undefined && theirs.name === ours.name;
}

function originOf(type: NamedType, source: SourceReader): TypeOrigin {
  const file = type.declared?.scope.file;
  const installed = file ? source.files.packageOf(file) : undefined;
  return { file, package: installed, name: installed?.name ?? packageOfOutside(type), from: type.from };
}

/** Where a type is declared. If its declaration cannot be read, only the specifier that it is imported `from` is known. */
interface TypeOrigin {
  name?: string;
  package?: Package;
  file?: string;
  from?: string;
}

function asGeneric({ id, type }: Candidate): NearMiss {
  const why = `it is the generic ${type.kind === 'named' ? type.name : type.text}, which fills only a required parameter`;
  return { id, kind: 'generic', why };
}

/** One package may well declare two types of one name. They are copies if one file is a build of the other, or both are. */
function areBuildsOfOneFile(one: string | undefined, other: string | undefined): boolean {
  if (one === undefined || other === undefined || one === other) return false;
  if (isDeclarationFile(one) !== isDeclarationFile(other)) return true;
  const stemOf = (file: string): string => file.replace(FORMAT_FOLDERS, '').replace(/\.d\.[cm]?ts$/, '');
  return isDeclarationFile(one) && stemOf(one) === stemOf(other);
}
