import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { runNode } from './process.js';

/** Text that only this code holds. It is there under any file name, and whether a package is bundled or installed. */
const MARKS = {
  ajv: 'no schema with key or ref',
  babel: 'BABEL_PARSER_SYNTAX_ERROR',
  inversify: 'Ambiguous bindings found for service',
  picomatch: 'Expected pattern to be a non-empty string',
  yaml: 'tag:yaml.org,2002:seq',
  /** wirefile's own reader of source files. */
  reader: 'SourceReader = class',
};

/** Which of the marked packages and parts are in this code. */
export function markedIn(code: string): string[] {
  return Object.keys(MARKS).filter((name) => code.includes(MARKS[name]));
}

// The debugger lists every script that V8 has compiled, whether `import` or `require` loaded it.
const RECORDER = `
  process.on('exit', () => {
    const session = new (require('node:inspector').Session)();
    const urls = [];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    session.post('Debugger.enable');
    require('node:fs').writeFileSync(__dirname + '/loaded.json', JSON.stringify(urls));
  });`;

/** Runs Node in a project, and gives its output and the marked code that it `loaded`, bundled or installed. */
export async function runAndListLoaded({ dir, write }, args: string[]) {
  write('recorder.cjs', RECORDER);
  const { status, stdout, stderr } = await runNode(['--require', './recorder.cjs', ...args], { cwd: dir });
  expect(status, stderr).toBe(0);
  const urls: string[] = JSON.parse(readFileSync(join(dir, 'loaded.json'), 'utf8'));
  const files = urls
    .filter((url) => url.startsWith('file:'))
    .map((url) => readFileSync(new URL(url), 'utf8'));
  return { stdout, loaded: markedIn(files.join('\n')) };
}
