import type { Program, Statement } from '@babel/types';
import { isDeclarationFile } from '../follow/scope.js';
import { Bindings } from '../bindings.js';
import { describeSyntaxError, parseText } from '../parse-source.js';
import { findExports } from '../scan-program.js';
import { interfacesIn, isSkipped, outlineOf } from './outline.js';
import { DeclarationReader } from './read-body.js';
import { TypeReader } from './read-types.js';
import { linkOf } from './read-values.js';
import type { Summary } from './summary.js';

const STATEMENTS = new RegExp(
  [
    // Whole imports and re-exports.
    /\b(?:import|export)\s[\w\s$,{}*]{0,2000}?\bfrom\s*['"][^'"\n]*['"]/,
    // The heads of classes, up to their brace.
    /\b(?:export\s+)?(?:default\s+|const\s+[\w$]+\s*=\s*)?(?:declare\s+)?(?:abstract\s+)?class\b[^{};]{0,2000}\{/,
    // The exports of what is declared elsewhere in the file.
    /\bexport\s*\{[\w\s$,]{0,2000}\}|\bexport\s+default\s+[\w$]+(?=[ \t]*(?:;|$))/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);
const REFERENCE = /^\/\/\/\s*<reference\s+path\s*=\s*['"]([^'"]+)['"]/gm;
const MOST_SALVAGED = 300;

/**
 * What a file with this text declares. Only the extension of `file` counts. It never throws.
 * Unless `inFull` is set, a declaration file's longest interfaces come without their members.
 */
export function summarise(text: string, file: string, inFull = false): Summary {
  const outline = !inFull && isDeclarationFile(file) ? summariseOutline(text, file) : undefined;
  if (outline) return outline;
  try {
    return summaryOf(parseText(text, file), text, file);
  } catch (error) {
    const { reason, line, column } = describeSyntaxError(error);
    const at = line === undefined ? undefined : ([line, column ?? 1] as const);
    return { ...salvage(text, file), problem: { reason, at } };
  }
}

/** It is `undefined` if no body is long, or if what was skipped turns out not to be the body of an interface. */
function summariseOutline(whole: string, file: string): Summary | undefined {
  const { text, skipped } = outlineOf(whole);
  const program = skipped > 0 ? tryToParse(text, file) : undefined;
  const summary = program && summaryOf(program, text, file);
  return summary && interfacesIn(summary).filter(isSkipped).length === skipped ? summary : undefined;
}

function summaryOf(program: Program, text: string, file: string): Summary {
  const reader = new DeclarationReader(program.body, new TypeReader(text));
  const isDeclared = program.body.some(({ type }) => /^(TS)?Export/.test(type));
  const paths = [...text.slice(0, program.body[0]?.start ?? undefined).matchAll(REFERENCE)].map(
    ([, path = '']) => path,
  );
  const references = paths.length > 0 ? paths : undefined;
  const isModule = program.sourceType === 'module' || isDeclared;
  if (isModule && isDeclarationFile(file) && !program.body.some(listsExports)) reader.exportEverything();
  if (isModule) return { ...reader.body, references };

  const { found, stars, isWhole } = findExports(program, new Bindings(program));
  for (const [name, node] of found) if (node) reader.exportValue(name, node, isWhole);
  for (const from of stars.map((node) => linkOf(node)?.from)) if (from !== undefined) reader.exportAll(from);
  return { ...reader.body, references, isCommonJs: true };
}

/** A declaration file exports all that it declares, unless it has a statement such as `export {}` or `export =`. */
function listsExports(node: Statement): boolean {
  if (node.type === 'ExportNamedDeclaration') return !node.declaration;
  if (node.type === 'ExportDefaultDeclaration') return !/Declar/.test(node.declaration.type);
  return node.type === 'ExportAllDeclaration' || node.type === 'TSExportAssignment';
}

/**
 * The classes of a file that does not parse, with what they extend and implement, so that they can be
 * refused by name where they are needed, and do not just vanish. Each stays at its line and column.
 */
function salvage(text: string, file: string): Summary {
  const blank = (part: string): string => part.replace(/[^\n]/g, ' ');
  let kept = '';
  let statements = '';
  let end = 0;
  for (const { 0: match, index } of [...text.matchAll(STATEMENTS)].slice(0, MOST_SALVAGED)) {
    const statement = match + (match.endsWith('{') ? '};' : ';');
    // A statement that declares a name twice would make the whole text fail to parse.
    if (!tryToParse(statements + statement, file)) continue;
    statements += statement;
    kept += blank(text.slice(end, index)) + statement;
    end = index + match.length;
  }
  const program = tryToParse(kept, file);
  return program ? summaryOf(program, kept, file) : { declarations: [], exports: [] };
}

function tryToParse(text: string, file: string): Program | undefined {
  try {
    return parseText(text, file);
  } catch {
    return undefined;
  }
}
