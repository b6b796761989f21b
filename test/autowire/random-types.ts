// Writes random declarations, and parameters that ask for them. It does not know which services fit: the compiler does.
import { randomOf } from './random-project.js';

/**
 * Every class and interface has a member that no other has, and uses its type parameter both ways. So the compiler,
 * which compares shapes, accepts exactly what is declared to fit.
 */
export function randomTypes(seed: number) {
  const { below, chance, pick } = randomOf(Math.imul(seed, 0x9e3779b1));
  const nameOf = (kind, index) => `${kind}${seed}x${index}`;
  const lines = [
    'interface Red { red: 1 }',
    'interface Blue { blue: 1 }',
    'declare const a: unique symbol, b: unique symbol;',
    'declare const one: Red, two: Blue;',
    'declare function red(): Red;',
    'type Id = string; type Same = Red; type Reds = Red[]; type Either = Red | Blue; type Both = Red & Blue;',
  ];
  // Each group holds spellings that are easily taken for each other, whether or not they are the same type.
  const GROUPS = [
    ['Red', 'Same', 'ReturnType<typeof red>', 'Blue'],
    ['string', 'Id', "'text'"],
    ['Red[]', 'Array<Same>', 'readonly Red[]', 'ReadonlyArray<Red>', 'Reds'],
    ['Red | Blue', 'Blue | Red', 'Either', 'Red & Blue', 'Blue & Red', 'Both'],
    ['{ [key: string]: Red }', '{ [id: string]: Same }', '{ [key: string]: Blue }'],
    ['string & { [a]: 1 }', '{ [a]: 1 } & string', 'string & { [b]: 1 }'],
    ['typeof one', 'typeof two'],
    ['[Red, Blue]', 'readonly [Red, Blue]', '[Blue, Red]', '(x: Red) => void', '(y: Same) => void'],
  ];
  const group = GROUPS[seed % GROUPS.length];

  const bases: { name: string; isGeneric: boolean; isClass: boolean }[] = [];
  const use = ({ name, isGeneric }, own?: string) => (isGeneric ? `${name}<${own ?? pick(group)}>` : name);
  for (let index = 0; index < 5; index++) {
    const base = { name: nameOf('Base', index), isGeneric: chance(0.7), isClass: chance(0.3) };
    const parent = chance(0.5) && pick(bases.filter(({ isClass }) => isClass === base.isClass));
    const head = `${base.name}${base.isGeneric ? `<T${chance(0.3) ? ` = ${pick(group)}` : ''}>` : ''}`;
    const heritage = parent ? ` extends ${use(parent, base.isGeneric && chance(0.7) ? 'T' : undefined)}` : '';
    const member = `own${index}${base.isClass ? '!' : ''}: ${base.isGeneric ? '(value: T) => T' : '1'}`;
    lines.push(`${base.isClass ? 'abstract class' : 'interface'} ${head}${heritage} { ${member} }`);
    bases.push(base);
  }

  const services = Array.from({ length: 10 }, (_, index) => {
    const name = nameOf('Service', index);
    const base = pick(bases);
    const second = chance(0.4) && pick(bases.filter((other) => other.isClass !== base.isClass));
    const [parent, contract] = [true, false].map((isClass) =>
      [base, second].find((one) => one && one.isClass === isClass),
    );
    // The interface of the class's name gives it the members, and counts as `implements`.
    if (contract) lines.push(`export interface ${name} extends ${use(contract)} {}`);
    lines.push(`export class ${name}${parent ? ` extends ${use(parent)}` : ''} {}`);
    return name;
  });

  const consumers = Array.from({ length: 8 }, (_, index) => {
    const name = nameOf('Consumer', index);
    const type = use(pick(bases));
    const alias = nameOf('Alias', index);
    lines.push(`type ${alias} = ${type};`);
    const item = [type, type, alias, `Readonly<${type}>`, `(${type} & ${use(pick(bases))})`][below(5)];
    lines.push(`export class ${name} { constructor(readonly all: ${item}[]) {} }`);
    return name;
  });
  return { text: lines.join('\n'), services, consumers };
}
