// @slow: it starts many processes.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runCli } from '../../support/cli.js';
import { project } from '../../support/project.js';
import { graphOf, MARKUP, MODULES, projectOf, SHOP } from './configs.js';

const FORMATS = ['mermaid', 'dot', 'json', 'html'];

const jsonOf = async (config, args = []) => JSON.parse(await graphOf(config, ['--format', 'json', ...args]));
const arrows = ({ edges }) => edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`);

describe('the graph', () => {
  it('holds every service and each kind of edge once, with no variable set and no target imported', async () => {
    const graph = await jsonOf(SHOP);
    expect(graph.services.map(({ id, kind, scope, target }) => [id, kind, scope, target])).toEqual([
      ['db', 'target', 'singleton', './app.js#Pool'],
      ['memory', 'target', 'singleton', 'global#Map'],
      ['cache', 'target', 'singleton', './app.js#Redis'],
      ['migrations', 'target', 'singleton', '@db#migrate'],
      ['users', 'target', 'singleton', './app.js#Users'],
      ['requestId', 'provided', 'request', undefined],
      ['handler', 'target', 'transient', './app.js#Handler'],
      ['people', 'alias', undefined, undefined],
      ['handler.args[2]', 'inline', 'transient', './app.js#Clock'],
    ]);
    expect(graph.services[0]).toMatchObject({ file: 'services.yaml', line: 2, tags: ['storage'] });
    expect(arrows(graph)).toEqual([
      'cache fallback memory',
      'migrations argument db',
      'users dependsOn migrations',
      'users argument db',
      'users argument cache',
      'handler argument users',
      'handler argument handler.args[2]',
      'handler lazy requestId',
      'people argument users',
    ]);
  });

  it('follows tags, and sends the dependents of a decorated service to its decorator', async () => {
    const config = `
      services:
        mailer: { target: ./app.js#Mailer, tags: [channel] }
        logged: { target: ./app.js#Logged, decorates: mailer, args: ['@inner', '@container'] }
        alerts: { target: ./app.js#Alerts, args: [{ $tagged: channel }, '@?pager'] }
    `;
    const decorator = ['logged argument mailer', 'logged argument container'];
    expect(arrows(await jsonOf(config))).toEqual([...decorator, 'alerts argument logged']);
    expect(arrows(await jsonOf(config, ['--service', 'mailer']))).toEqual(decorator);
  });

  it('tells apart the copies of an inline service that a param holds', async () => {
    const graph = await jsonOf(`
      params: { clock: { $inline: { target: ./app.js#Clock } } }
      services:
        a: { value: '\${clock}' }
        b: { value: '\${clock}' }
    `);
    expect(arrows(graph)).toEqual(['a argument params.clock', 'b argument params.clock (2)']);
  });

  it.each(FORMATS)('narrows %s to one service and what it needs, and shows no secret', async (format) => {
    const text = await graphOf(SHOP, ['--format', format, '--service', 'users'], {
      DATABASE_URL: 'env-password',
    });
    for (const name of ['Users', 'Pool', 'Redis', 'Map', 'migrations']) expect(text).toContain(name);
    expect(text).not.toMatch(/\.js#Handler|"handler|requestId|people/);
    expect(text).not.toMatch(/(env|written|url)-password/);
  });
});

describe('groups', () => {
  const print = async (files, ...args) => (await runCli(project(files).dir, ['graph', ...args])).stdout;
  const services = (...ids) =>
    JSON.stringify({ services: Object.fromEntries(ids.map((id) => [id, { value: 1 }])) });

  it('are modules, whose private services are marked in every format', async () => {
    const graph = JSON.parse(await print(MODULES, '--format', 'json'));
    expect(graph.services.map(({ id, group, isPrivate, owner }) => [id, group, isPrivate, owner])).toEqual([
      ['platform.db', 'module platform', undefined, undefined],
      ['billing.invoices', 'module billing', undefined, undefined],
      ['billing.store', 'module billing', true, undefined],
      ['api', undefined, undefined, undefined],
      ['billing.invoices.args[1]', 'module billing', undefined, 'billing.invoices'],
    ]);
    expect(await print(MODULES)).toMatch(
      /subgraph g2\["billing"\]\n.*invoices.*\n.*store.*private.*\n.*\n {2}end/,
    );
    expect(await print(MODULES, '--format', 'dot')).toMatch(
      /subgraph "cluster module billing" \{[^}]*\(private\)/,
    );
  });

  it('become one box each with --fold, with one arrow between two boxes', async () => {
    const graph = JSON.parse(await print(MODULES, '--format', 'json', '--fold'));
    expect(graph.services.map(({ id }) => id)).toEqual(['api', 'module platform', 'module billing']);
    expect(arrows(graph)).toEqual(['module billing argument module platform', 'api argument module billing']);
  });

  it('have a colour that no scope has', async () => {
    const { dir } = project({
      ...MODULES,
      'services.yaml': `
        imports: [./billing.yaml]
        scopes: { rotation: { maxAge: 1h } }
        services: { pool: { target: global#Map, scope: rotation } }`,
    });
    const { stdout } = await runCli(dir, ['graph', '--fold']);
    const [named, group] = ['named', 'group'].map((name) => stdout.match(`classDef ${name} (.*)`)[1]);
    expect(named).not.toBe(group);
  });

  it('are otherwise folders, and the files of a crowded folder', async () => {
    const many = Array.from({ length: 41 }, (_, n) => `s${n}`);
    const files = {
      'services.yaml': "imports: ['./config/**/*.json']\nservices: { app: { value: 1 } }",
      'config/http/routes/v1/a.json': services('a'),
      'config/http/b.json': services('b'),
      'config/store/big.json': services(...many),
      'config/store/small.json': services('c'),
    };
    const { groups } = JSON.parse(await print(files, '--format', 'json'));
    expect(groups.map(({ name, group }) => [name, group])).toEqual([
      ['http/', undefined],
      ['routes/v1/', 'folder config/http'],
      ['store/', undefined],
      ['big.json', 'folder config/store'],
      ['small.json', 'folder config/store'],
    ]);
  });
});

describe('text from the config', () => {
  const config = JSON.stringify({
    services: {
      end: {
        value: { [MARKUP]: { $inline: { target: './app.js#A' } } },
        description: `${MARKUP}\n\u001b[2J`,
      },
      __größe__: '@end',
    },
  });

  it('stays inside its Mermaid label', async () => {
    const lines = (await graphOf(config)).split('\n').slice(1, 4);
    const labels = lines.map(
      (line) => /^ {2}s\d\("((?:[\p{L}\d./-]|#\d+;)*)<br><small>\w+<\/small>"\):::\w+$/u.exec(line)[1],
    );
    const decoded = labels.map((label) => label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)));
    const inline = `end.value.${MARKUP}`.replace(/(?<=\$)(?=\$)/g, '\u2060');
    expect(decoded).toEqual(['end', '__größe__', inline]);
  });

  it('stays inside its DOT string', async () => {
    const dot = await graphOf(config, ['--format', 'dot']);
    const node = '  $ [label=$, tooltip=$, fillcolor=$, color=$];';
    const skeleton = dot.replace(/"(?:[^"\\\n]|\\.)*"/g, '$').split('\n');
    expect(skeleton.slice(4)).toEqual([node, node, node, '  $ -> $;', '  $ -> $;', '}', '']);
    expect(dot).toContain(String.raw`&amp;amp; \\N`);
    expect(dot).not.toContain('\u001b');
  });
});

describe('wirefile graph', () => {
  it('writes the format that the extension of --output implies, unless --format says otherwise', async () => {
    const { dir, path } = projectOf(SHOP);
    expect(await runCli(dir, ['graph', '-o', 'out/a.html'])).toMatchObject({ status: 0, stdout: '' });
    await runCli(dir, ['graph', '-o', 'b.html', '--format', 'mermaid']);
    expect(readFileSync(path('out/a.html'), 'utf8')).toMatch(/^<!doctype html>/);
    expect(readFileSync(path('out/a.html'), 'utf8')).not.toContain(dir);
    expect(readFileSync(path('b.html'), 'utf8')).toMatch(/^flowchart LR/);
  });

  it('draws the environment that is asked for', async () => {
    const { dir } = projectOf(SHOP, { 'services.test.yaml': 'services: { db: { target: ./app.js#Fake } }' });
    expect((await runCli(dir, ['graph', '--env', 'test'])).stdout).toContain('db<br><small>Fake</small>');
  });

  it('names the nearest service to an unknown one', async () => {
    const { status, stderr } = await runCli(projectOf(SHOP).dir, ['graph', '--service', 'usres']);
    expect(status).toBe(1);
    expect(stderr).toMatch(/unknown-service .*"usres".* Did you mean "users"\?/);
  });

  it('reports a broken config and writes nothing', async () => {
    const { dir, path } = projectOf("services: { a: '@b' }");
    const { status, stderr } = await runCli(dir, ['graph', '-o', 'graph.html']);
    expect(status).toBe(1);
    expect(stderr).toContain('services.yaml:1:16  unknown-service');
    expect(existsSync(path('graph.html'))).toBe(false);
  });
});

it('never writes a graph over a file of the config', async () => {
  const text = '{ "services": { "a": { "value": 1 } } }';
  const { dir, path } = project({ 'services.yaml': 'imports: [./parts.json]', 'parts.json': text });
  const { status, stderr } = await runCli(dir, ['graph', '-o', 'parts.json']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('parts.json is part of the config')]);
  expect(readFileSync(path('parts.json'), 'utf8')).toBe(text);
});
