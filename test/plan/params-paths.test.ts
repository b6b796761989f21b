// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { instantiate } from 'wirefile/instantiate';
import { runCli } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { captureWarnings, containerOfFiles } from '../support/config.js';
import { failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const params = {
  nodes: [{ host: 'a', port: 1 }, { host: 'b' }],
  sites: { 'a.test': 1, 'b.test': { tls: true } },
  raw: { $literal: { list: ['@x', '${y}'], keep: '???' } },
  fromVariable: '${env.list:WIREFILE_UNSET:-a,b}',
};
const read = async (container, name) => (await container).param(name);

describe.each([
  ['the params option', (given, name) => read(createContainer({ params }, { params: given }), name)],
  [
    'a plan',
    async (given, name) => read(createContainer(await loadPlan({ params }), { params: given }), name),
  ],
  [
    'an environment file',
    (given, name) => {
      const files = {
        'services.yaml': JSON.stringify({ params }),
        'services.live.json': JSON.stringify({ params: given }),
      };
      return read(containerOfFiles(files, { env: 'live' }), name);
    },
  ],
  [
    'the overrides of instantiate',
    async (overrides, name) => (await instantiate(params, { overrides }))[name],
  ],
])('a path in %s', (_, valueWith) => {
  it.each([
    [{ 'nodes.0.host': 'z' }, 'nodes', [{ host: 'z', port: 1 }, { host: 'b' }]],
    [{ 'nodes[0].host': 'z' }, 'nodes', [{ host: 'z', port: 1 }, { host: 'b' }]],
    [{ 'nodes[0]': { tls: true }, 'nodes.1': 5 }, 'nodes', [{ host: 'a', port: 1, tls: true }, 5]],
    [{ 'sites.a.test': 9 }, 'sites', { 'a.test': 9, 'b.test': { tls: true } }],
    [{ 'sites.b.test.port': 9 }, 'sites', { 'a.test': 1, 'b.test': { tls: true, port: 9 } }],
    [{ 'raw.list[1]': 2 }, 'raw', { list: ['@x', 2], keep: '???' }],
  ])('%j changes only what it names', async (given, name, expected) => {
    expect(await valueWith(given, name)).toEqual(expected);
  });

  it.each([
    ['nodes.2.host', 'past the end of "nodes", which has 2 items'],
    ['nodes[2]', 'past the end'],
    ['nodes.host', '"nodes", which is a list'],
    ['nodes.-1', 'which is a list'],
    ['fromVariable[0]', 'which is not written out'],
    ['ndoes[0]', 'a list that does not exist'],
  ])('%s is refused', async (path, message) => {
    const error = await failureOf(valueWith({ [path]: 'z' }, 'nodes'));
    expect(error).toMatchObject({ code: 'bad-value', message: expect.stringContaining(message) });
  });

  it('is offered for a mapping of indexes, which replaces the list', async () => {
    const warnings = captureWarnings();
    expect(await valueWith({ nodes: { 0: 'z' } }, 'nodes')).toEqual({ 0: 'z' });
    expect(warnings).toEqual([expect.stringContaining('set "nodes[0]"')]);
  });
});

describe('paths', () => {
  it('leave a plan as it was, and reach into a list that an earlier option gave', async () => {
    const plan = await loadPlan(await loadPlan({ params }), { params: { more: [{ a: 1, b: 2 }] } });
    const changed = await createContainer(plan, { params: { 'more[0]': { a: 9 }, 'nodes.1.host': 'z' } });
    expect(changed.param('more')).toEqual([{ a: 9, b: 2 }]);
    expect((await createContainer(plan)).param('nodes[1].host')).toBe('b');
  });

  it('remove items by the indexes that they had', async () => {
    const given = { 'list.0': { $remove: true }, 'list[2]': { $remove: true }, 'list.3': 'z' };
    expect(
      await read(createContainer({ params: { list: [0, 1, 2, 3] } }, { params: given }), 'list'),
    ).toEqual([1, 'z']);
  });

  it('read a key with dots beside a lookup that starts the same', async () => {
    const source = { params: { n: 1, sites: { a: '${n}', 'a.test': 2 } } };
    expect(await read(createContainer(source), 'sites.a.test')).toBe(2);
  });

  it('work in compiled output', async () => {
    const { load } = await compiled(
      { 'services.yaml': JSON.stringify({ params }) },
      { args: ['--set', 'nodes[1].host=y'] },
    );
    const container = await load({ params: { 'nodes.0.host': 'z' } });
    expect(container.param('nodes')).toEqual([{ host: 'z', port: 1 }, { host: 'y' }]);
  });

  it('work in --set, where the later flag wins', async () => {
    const { dir } = project({
      'services.yaml': JSON.stringify({ params }),
      'options.js': "export default { params: { 'db.url': 'options' } };",
    });
    const pairs = [
      'nodes.0.host=z',
      'sites.a.test=9',
      'db.url=flag',
      'l.0=gone',
      'l=[1,2]',
      'l[1]=3',
      'sites.b.tset=1',
    ];
    const flags = ['--options', 'options.js', ...pairs.flatMap((pair) => ['--set', pair])];
    const { stdout, stderr } = await runCli(dir, ['config', '--format', 'json', ...flags]);
    expect(JSON.parse(stdout).params).toMatchObject({
      nodes: [{ host: 'z', port: 1 }, { host: 'b' }],
      sites: { 'a.test': 9 },
      db: { url: 'flag' },
      l: [1, 3],
    });
    expect(stderr).toContain('Did you mean "b.test"?');
  });

  it.each([
    ['params.nodes.0.host=z', 'A path starts inside "params"'],
    ['services.db.args.host=z', 'To change a service'],
  ])('get a warning in --set %s, which starts at the top of the config', async (pair, hint) => {
    const { dir } = project({ 'services.yaml': JSON.stringify({ params }) });
    expect((await runCli(dir, ['config', '--set', pair])).stderr).toContain(hint);
  });
});
