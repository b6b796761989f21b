// Measures `wirefile lsp` on 1,000 autowired services: the wait for diagnostics after an edit, against a new
// `wirefile check` process in the same run, and the server's heap over many edits.
// After `npm run build`: node bench/editor.js [edits]
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { median } from './median.js';

const SERVICES = 1000;
const EDITS = Number(process.argv[2] ?? 1000);
// V8 keeps compiled code in the heap, which grows by a megabyte or two until the hot functions are optimised.
const WARM_UP = Math.ceil(EDITS / 4);
const MOST_OF_A_CHECK = 0.25;
const MOST_HEAP_GROWTH = 1.1;

const repository = fileURLToPath(new URL('..', import.meta.url));
const cli = join(repository, 'dist/cli.js');
const REPORT_HEAP =
  'data:text/javascript,process.on("message",()=>{gc();gc();process.send(process.memoryUsage().heapUsed)})';

const indexes = Array.from({ length: SERVICES }, (_, index) => index);
const moduleOf = (index) => `area${index % 20}/service${index}`;
const CONFIGS = {
  scanned: 'autoload: [{ from: ./src, recursive: true, scan: true }]\nservices:\n',
  'written out': `defaults: { autowire: true }\nservices:\n${indexes
    .map((index) => `  service${index}: { target: ./src/${moduleOf(index)}.js#Service${index} }\n`)
    .join('')}`,
};

function sourceOf(index) {
  const needs = [...new Set([2, 3, 5].map((part) => Math.floor(index / part)))].filter(
    (need) => need < index,
  );
  return [
    ...needs.map((need) => `import type { Service${need} } from '../${moduleOf(need)}.js';`),
    `export class Service${index} {`,
    `  constructor(${needs.map((need) => `private readonly service${need}: Service${need}`).join(', ')}) {}`,
    `  run(input: string): string { return input + '${index}'; }`,
    '}\n',
  ].join('\n');
}

function writeProject(dir) {
  for (const index of indexes) {
    const file = join(dir, 'src', `${moduleOf(index)}.ts`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, sourceOf(index));
  }
  writeFileSync(join(dir, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(dir, 'node_modules'));
  symlinkSync(repository, join(dir, 'node_modules/wirefile'));
  symlinkSync(join(repository, 'node_modules/tsx'), join(dir, 'node_modules/tsx'));
}

/** The first run fills the caches on disk and is not counted, which makes the target harder to meet. */
function timeCheck(dir) {
  const times = Array.from({ length: 4 }, () => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, [cli, 'check'], {
      cwd: dir,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`The check failed:\n${stdout}${stderr}`);
    return performance.now() - start;
  });
  return median(times.slice(1));
}

/** Each edit makes a text that the server has not seen, and every other one a mistake that it must report. */
async function timeEdits(dir, config) {
  const stdio = ['pipe', 'pipe', 'inherit', 'ipc'];
  const server = spawn(process.execPath, ['--expose-gc', '--import', REPORT_HEAP, cli, 'lsp'], {
    cwd: dir,
    stdio,
  });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const uri = pathToFileURL(join(dir, 'services.yaml')).href;
  const published = () =>
    new Promise((resolve) => connection.onNotification('textDocument/publishDiagnostics', resolve));
  const heap = async () => {
    server.send('heap');
    return (await once(server, 'message'))[0];
  };
  const edit = async (version) => {
    const isWrong = version % 2 === 0;
    const text = `${config}  alias${version}: '@service${version % SERVICES}${isWrong ? 'x' : ''}'\n`;
    const [start, answer] = [performance.now(), published()];
    await connection.sendNotification('textDocument/didChange', {
      textDocument: { uri, version },
      contentChanges: [{ text }],
    });
    const found = await answer;
    if (found.version !== version || found.diagnostics.length !== Number(isWrong))
      throw new Error(`Edit ${version} got ${JSON.stringify(found)}`);
    return performance.now() - start;
  };
  try {
    connection.listen();
    await connection.sendRequest('initialize', { rootUri: pathToFileURL(dir).href, capabilities: {} });
    await connection.sendNotification('initialized', {});
    const [start, first] = [performance.now(), published()];
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'yaml', version: 0, text: config },
    });
    await first;
    const opening = performance.now() - start;
    for (let version = 1; version <= WARM_UP; version++) await edit(version);
    const [before, times] = [await heap(), []];
    for (let count = 1; count <= EDITS; count++) times.push(await edit(WARM_UP + count));
    return { opening, edit: median(times), before, after: await heap() };
  } finally {
    connection.dispose();
    server.kill();
  }
}

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'wirefile-editor-')));
const ms = (time) => `${time.toFixed(0)} ms`;
const mb = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MB`;
const judge = (ratio, most) => `${ratio.toFixed(2)} × (at most ${most}: ${ratio <= most ? 'met' : 'MISSED'})`;
try {
  writeProject(dir);
  for (const [name, config] of Object.entries(CONFIGS)) {
    writeFileSync(join(dir, 'services.yaml'), config);
    const check = timeCheck(dir);
    const { opening, edit, before, after } = await timeEdits(dir, config);
    console.log(`${SERVICES} autowired services, ${name}`);
    console.log(`  wirefile check ${ms(check)}; first diagnostics ${ms(opening)}`);
    console.log(`  diagnostics after an edit ${ms(edit)}: ${judge(edit / check, MOST_OF_A_CHECK)}`);
    console.log(
      `  heap over ${EDITS} edits, after ${WARM_UP} to warm up, ${mb(before)} to ${mb(after)}: ${judge(after / before, MOST_HEAP_GROWTH)}`,
    );
  }
} finally {
  rmSync(dir, { recursive: true, force: true });
}
