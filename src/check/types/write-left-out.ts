import { quote } from '../../emit/types/syntax.js';
import type { LoadedConfig } from '../../load-config.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { CheckSource } from './check-source.js';
import type { LeftOutQuestion } from './left-out.js';

/** What the generated code calls the consumer's target, and the type of each service. */
export interface GeneratedNames {
  target: string;
  typeOf: (service: ServiceNode) => string;
}

/** Writes one line for each suspect, which the compiler rejects if that service has the parameter's type. */
export function writeQuestion(
  question: LeftOutQuestion,
  names: GeneratedNames,
  loaded: LoadedConfig,
  source: CheckSource,
): void {
  const { reason, suspects } = question;
  source.add(`{ type Wanted = ${wantedType(question, names.target)};`);
  for (const suspect of suspects) {
    source.add(`meets<false>(of<Has<NonNullable<${names.typeOf(suspect)}>, Wanted>>());`);
    source.leftOut.set(source.lines.length, { loaded, reason, id: suspect.id });
  }
  source.add('}');
}

/** The type of service that the parameter takes, as the compiler reads it from the target's own signature. */
function wantedType({ path, search, reason: { slot } }: LeftOutQuestion, target: string): string {
  const parameter = path.reduce<string>(
    (type, key) => `NonNullable<${type}[${typeof key === 'number' ? key : quote(key)}]>`,
    `Signatures<${target}>`,
  );
  if (search.isList) return slot.isRest ? parameter : `ItemOf<${parameter}>`;
  return `Awaited<${slot.type?.kind === 'function' ? `ReturnType<${parameter}>` : parameter}>`;
}
