import { readFileSync } from 'node:fs';
import type * as Babel from '@babel/parser';
import type { Program } from '@babel/types';
import { displayPath, formatPlace } from '../errors/diagnostic.js';
import { describeThrown } from '../errors/wirefile-error.js';
import { ModuleError } from '../targets/module-error.js';

export interface ParsedSource {
  text: string;
  program: Program;
}

/** Parses a JavaScript or TypeScript file. The parser is loaded on first use. */
export function parseSource(file: string): ParsedSource {
  const text = readSource(file);
  try {
    return { text, program: parseText(text, file) };
  } catch (cause) {
    const { reason, ...position } = describeSyntaxError(cause);
    const at = { file, ...position };
    const hint = 'Correct it. Types are read only in .ts, .mts, .cts and .tsx files.';
    throw new ModuleError('syntax', `${formatPlace(at)} cannot be parsed: ${reason}`, hint, { ...at, cause });
  }
}

/** Parses text in the language that the extension of `file` stands for, or throws the parser's error. */
export function parseText(text: string, file: string): Program {
  const { parse } = require('./babel.js') as typeof import('./babel.js');
  const plugins: Babel.ParserPlugin[] = [
    'decoratorAutoAccessors',
    'deprecatedImportAssert',
    'deferredImportEvaluation',
    'sourcePhaseImports',
  ];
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
      return program;
    } catch (error) {
      errors.push(error as Babel.ParseError);
    }
  }
  throw errors.reduce((furthest, error) => (error.pos > furthest.pos ? error : furthest));
}

function readSource(file: string): string {
  try {
    return readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  } catch (cause) {
    const problem = `${displayPath(file)} cannot be read: ${describeThrown(cause)}`;
    throw new ModuleError('file-not-found', problem, 'Check its permissions.', { file, cause });
  }
}

export function describeSyntaxError(error: unknown): { reason: string; line?: number; column?: number } {
  const { loc } = error as Partial<Babel.ParseError>;
  const reason = describeThrown(error).replace(/\.? \(\d+:\d+\)$/, '');
  return { reason, line: loc?.line, column: loc && loc.column + 1 };
}
