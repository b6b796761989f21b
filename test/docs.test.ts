// @slow: it runs every sample in the manual.
// Runs the samples in the README and the manual. CONTRIBUTING.md explains how a sample is marked.
import { existsSync, readFileSync, symlinkSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { globSync } from 'tinyglobby';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { launch, runNode } from './support/process.js';
import { project, repository } from './support/project.js';

const PACKAGES = [
  'wirefile',
  'tsx',
  'typescript',
  '@types/node',
  'vitest',
  'esbuild',
  'inversify',
  'reflect-metadata',
];
const SAMPLE_PACKAGES = [
  '@opentelemetry/api',
  '@opentelemetry/sdk-trace-node',
  'zod',
  'pg',
  '@types/pg',
  'pino',
  'fastify',
  'express',
  'koa',
  'hono',
  '@hono/node-server',
  'ws',
];

const read = (file) => readFileSync(join(repository, file), 'utf8');
const pages = ['README.md', ...globSync('docs/**/*.md', { cwd: repository }).sort()];
const guide = pages.filter((page) => page.startsWith('docs/guide/'));
/** Each page is a project of its own, except that the guide builds one server and then one monorepo. */
const monorepo = guide.indexOf('docs/guide/7-modules.md');
const projects = [
  ...pages.filter((page) => !guide.includes(page)).map((page) => [page]),
  guide.slice(0, monorepo),
  guide.slice(monorepo),
];
const packed = [...JSON.parse(read('package.json')).files, 'README.md', 'LICENSE', 'package.json'];
const validate = new Ajv({ strict: false }).compile(JSON.parse(read('schemas/wirefile.schema.json')));

function blocksOf(page) {
  return [...read(page).matchAll(/^```(\w+)(.*)\n([^]*?)^```$/gm)].map(([, language, info, text]) => ({
    language,
    text,
    file: /\bfile=(\S+)/.exec(info)?.[1],
    marks: info.trim().split(/\s+/),
  }));
}

/** `…` in expected output stands for any text. */
function expectOutput(actual, expected) {
  const tidy = (text) => text.replace(/ +$/gm, '').trim();
  const parts = tidy(expected)
    .split('…')
    .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  if (!new RegExp(`^${parts.join('[^]*')}$`).test(tidy(actual))) expect(tidy(actual)).toBe(tidy(expected));
}

function argumentsToRun(file) {
  if (file.includes('.test.')) return ['node_modules/vitest/vitest.mjs', 'run', file];
  return file.endsWith('.ts') ? ['--import', 'tsx', file] : [file];
}

/** Starts a sample server on a free port, and gives its URL and a way to end it. */
async function serve(command, { cwd, env }) {
  const [, variables, program] = /^((?:\w+=\S+ )*)(.*)/.exec(command.replace('npx tsx', 'node --import tsx'));
  const server = launch('sh', ['-c', `${variables}exec ${program}`], {
    cwd,
    env: { ...env, PORT: '0', HOST: '127.0.0.1' },
  });
  const [, url] = await server.printed(/Listening on (\S+)\n/);
  return { url, end: () => server.child.kill('SIGKILL') };
}

describe.each(projects.map((parts) => [parts.join(', '), parts]))('%s', (_, parts) => {
  it('has samples that work', { timeout: 600_000 }, async () => {
    const { dir, path, write } = project({}, [...PACKAGES, ...SAMPLE_PACKAGES]);
    mkdirSync(path('node_modules/.bin'));
    symlinkSync(join(repository, 'dist/cli.js'), path('node_modules/.bin/wirefile'));
    for (const tool of ['esbuild', 'tsc', 'tsx']) {
      symlinkSync(join(repository, 'node_modules/.bin', tool), path('node_modules/.bin', tool));
    }
    const env = { PATH: `${path('node_modules/.bin')}:${process.env.PATH}`, NO_COLOR: '1' };
    let printed;
    let server;
    for (const { language, text, file, marks } of parts.flatMap(blocksOf)) {
      if (file) write(file, text);
      if (guide.includes(parts[0]) && /^packages\/\w+\/package\.json$/.test(file)) {
        // What `npm install` does for a package of the workspace.
        const link = path('node_modules', JSON.parse(text).name);
        mkdirSync(dirname(link), { recursive: true });
        symlinkSync(path(dirname(file)), link);
      }
      if (language === 'yaml' && !marks.includes('broken') && !marks.includes('other')) {
        expect(validate(parse(text, { merge: true })) || validate.errors, text).toBe(true);
      }
      if (marks.includes('run')) {
        const result = await runNode(argumentsToRun(file), { cwd: dir, env });
        expect(result.status, `${file}\n${result.stdout}${result.stderr}`).toBe(0);
        printed = result.stdout;
      } else if (marks.includes('serve')) {
        server?.end();
        server = await serve(text, { cwd: dir, env });
      } else if (marks.includes('output')) {
        expectOutput(printed, text);
      } else if (language === 'console') {
        for (const [, command, expected] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
          const script = `exec 2>&1; ${command.replaceAll('npx ', '').replace('http://127.0.0.1:3000', server?.url ?? '$&')}`;
          expectOutput((await launch('sh', ['-c', script], { cwd: dir, env }).exited).stdout, expected);
        }
      }
    }
  });
});

describe.each(pages)('%s', (page) => {
  it('links only to files and headings that exist in the package', () => {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = file === '' ? page : join(dirname(page), file);
      expect(existsSync(join(repository, target)), target).toBe(true);
      expect(packed, target).toContain(target.split('/')[0]);
      if (!anchor) continue;
      const slugs = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\p{L}\p{N} _-]/gu, '')
          .replaceAll(' ', '-'),
      );
      expect(slugs, target).toContain(anchor);
    }
  });
});

it("gives every page a place in the manual's index", () => {
  const index = read('docs/README.md');
  const unlisted = pages.filter(
    (page) => !page.endsWith('README.md') && !index.includes(`](${page.slice('docs/'.length)})`),
  );
  expect(unlisted).toEqual([]);
});
