import type { TypeModule } from './find-modules.js';
import { quote } from './syntax.js';

/** The type-only imports of a generated file. A module is imported once it has been named. */
export class ImportList {
  readonly #imports = new Map<string, { name: string; module: TypeModule }>();
  readonly #counts = new Map<string, number>();
  readonly #assigned = new Set<string>();

  nameOf(module: TypeModule): string {
    const known = this.#imports.get(module.specifier);
    if (known) return known.name;
    const stem = (
      module.specifier
        .replace(/(\/index)?\.[cm]?[jt]sx?$/, '')
        .split(/[/:]/)
        .at(-1) ?? ''
    )
      .replace(/^[^A-Za-z]+/, '')
      .replace(/[^A-Za-z\d]+([A-Za-z\d]?)/g, (_, next: string) => next.toUpperCase());
    const base = `${stem || 'local'}Module`;
    const count = (this.#counts.get(base) ?? 0) + 1;
    this.#counts.set(base, count);
    const name = count === 1 ? base : `${base}${count}`;
    this.#imports.set(module.specifier, { name, module });
    return name;
  }

  /** The name of a module whose default export is used. Unless it is a source file, that may be `export =`. */
  nameForDefault(module: TypeModule): string {
    if (!/\.m?tsx?$/.test(module.file ?? '')) this.#assigned.add(module.specifier);
    return this.nameOf(module);
  }

  lines(): string[] {
    return [...this.#imports.values()].flatMap(({ name, module: { specifier, typing } }) => {
      const line = `import type * as ${name} from ${quote(specifier)};`;
      if (typing !== 'declared') return ['// @ts-ignore: it may have no type declarations', line];
      // TypeScript 5 and 6 refuse this import for some such modules, and give it the right type all the same.
      return this.#assigned.has(specifier) ? ['// @ts-ignore: it may use "export ="', line] : [line];
    });
  }
}
