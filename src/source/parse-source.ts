import { readFileSync } from 'node:fs';
import type * as Babel from '@babel/parser';
import type { Program } from '@babel/types';
import { displayPath, formatPlace } from '../errors/diagnostic.js';
import { describeThrown } from '../errors/wirefile-error.js';
import { ModuleError } from '../modules/module-error.js';

export interface ParsedSource {
  text: string;
  program: Program;
}

/** Parses a JavaScript or TypeScript file. The parser is loaded on first use. */
export function parseSource(file: string): ParsedSource {
  const text = readSource(file);
  const { parse } = require('./babel.js') as typeof import('./babel.js');
  const plugins: Babel.ParserPlugin[] = ['decoratorAutoAccessors', 'deprecatedImportAssert'];
  if (/\.([cm]?ts|tsx)$/.test(file)) plugins.push(['typescript', { dts: /\.d\.[cm]?ts$/.test(file) }]);
  // In a .ts file, `<T>value` is a cast.
  if (!/\.[cm]?ts$/.test(file)) plugins.push('jsx');

  // No one setting takes both `export @decorator class` and the parameter decorators of the legacy syntax.
  const errors: Babel.ParseError[] = [];
  for (const decorators of ['decorators', 'decorators-legacy'] as const) {
    try {
      const { program } = parse(text, {
        sourceType: 'unambiguous',
        allowReturnOutsideFunction: true,
        allowUndeclaredExports: true,
        attachComment: false,
        plugins: [...plugins, decorators],
      });
      return { text, program };
    } catch (error) {
      errors.push(error as Babel.ParseError);
    }
  }
  throw syntaxError(
    file,
    errors.reduce((furthest, error) => (error.pos > furthest.pos ? error : furthest)),
  );
}

function readSource(file: string): string {
  try {
    return readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  } catch (cause) {
    const problem = `${displayPath(file)} cannot be read: ${describeThrown(cause)}`;
    throw new ModuleError('file-not-found', problem, 'Check its permissions.', { file, cause });
  }
}

function syntaxError(file: string, cause: Partial<Babel.ParseError>): ModuleError {
  const at = { file, line: cause.loc?.line, column: cause.loc && cause.loc.column + 1 };
  const reason = describeThrown(cause).replace(/\.? \(\d+:\d+\)$/, '');
  const hint = 'Correct it. Types are read only in .ts, .mts, .cts and .tsx files.';
  return new ModuleError('syntax', `${formatPlace(at)} cannot be parsed: ${reason}`, hint, { ...at, cause });
}
