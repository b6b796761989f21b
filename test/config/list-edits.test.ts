import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { mergeConfigs } from 'wirefile/instantiate';
import { captureWarnings, containerOfFiles, onlyDiagnostic, targets } from '../support/config.js';
import { containerOf, diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

const named = (...ids) => Object.fromEntries(ids.map((id) => [id, { value: id }]));
const host = (args) => ({ services: { ...named('auth', 'main', 'extra'), gate: { target: 'echo', args } } });
const patch = (gate) => ({ services: { gate } });
const gateOf = async (...layers) => (await createContainer(layers, { targets })).get('gate');

describe('an edit of a list', () => {
  it.each([
    [{ $append: ['x'], before: 'b' }, ['a', 'x', 'b', { name: 'c', n: 1 }]],
    [{ $append: ['x', 'y'], after: 'a' }, ['a', 'x', 'y', 'b', { name: 'c', n: 1 }]],
    [{ $append: ['x'], at: 'start' }, ['x', 'a', 'b', { name: 'c', n: 1 }]],
    [{ $append: ['x'], after: { n: 1, name: 'c' } }, ['a', 'b', { name: 'c', n: 1 }, 'x']],
    [{ $remove: ['a', 'c'] }, ['b']],
  ])('%j works on a param, a value, an anchor and in mergeConfigs', async (edit, expected) => {
    const warnings = captureWarnings();
    const list = ['a', 'b', { name: 'c', n: 1 }];
    const container = await createContainer([
      { params: { list, deep: { list } }, services: { it: { value: list } } },
      { params: { list: edit, 'deep.list': edit }, services: { it: { value: edit } } },
    ]);
    const anchored = await containerOf(
      `x-base: &base { list: ${JSON.stringify(list)} }\nparams: { <<: *base, list: ${JSON.stringify(edit)} }`,
    );
    const results = [container.param('list'), container.param('deep.list'), container.get('it')];
    results.push(anchored.param('list'), mergeConfigs({ list }, { list: edit }).list);
    expect(results).toEqual(Array(5).fill(expected));
    expect(warnings).toEqual([]);
  });

  it('takes one tag away, and keeps the others', async () => {
    const container = await createContainer([
      { services: { it: { value: 1, tags: [{ name: 'job', order: 1 }, 'health'] } } },
      { services: { it: { tags: { $remove: ['job'] } } } },
    ]);
    expect([container.tagged('job'), container.tagged('health')]).toEqual([[], [1]]);
  });

  it.each([
    [{ $append: [1], before: '@mian' }, 'bad-value', /"before" names "@mian", which is not in/, /"@main"/],
    [{ $append: [1], after: '@auth' }, 'bad-value', /more than once/, /only once/],
    [{ $remove: ['@extra'] }, 'bad-value', /"\$remove" names "@extra"/, /import the file that adds it/],
    [{ $append: [1], at: 'end' }, 'schema', /"at" must be "start"/, /at the end/],
    [{ $append: [1], before: '@main', after: '@main' }, 'schema', /both "before" and "after"/, /Remove one/],
    [{ $remove: ['@main'], before: '@main' }, 'schema', /must be the only key/, /remove one/],
    [{ $remove: '@main' }, 'schema', /must be true, or a list/, /\$remove: \[item\]/],
  ])('refuses %j', async (edit, code, message, hint) => {
    const source = [host(['@auth', '@main', '@auth']), patch({ args: edit })];
    expect(await diagnosticsOf(source, { targets })).toMatchObject([
      { code, message: expect.stringMatching(message), hint: expect.stringMatching(hint) },
    ]);
  });

  it.each([
    [{ services: { gate: { $remove: ['@main'] } } }],
    [{ services: { $remove: ['gate'] } }],
    [{ imports: { $remove: ['./a.yaml'] } }],
  ])('does not take %j for the removal of the whole', async (layer) => {
    const [first] = await diagnosticsOf([host([]), layer], { targets });
    expect(first).toMatchObject({ code: 'schema', message: '"$remove" must be true' });
  });

  it('refuses two edits of one list that "<<" cannot combine', async () => {
    const yaml =
      'x-a: &a { list: { $remove: [1] } }\nservices: { it: { value: { <<: *a, list: { $append: [2] } } } }';
    expect(await onlyDiagnostic(yaml)).toMatchObject({
      message: expect.stringContaining('cannot be combined'),
    });
  });
});

describe('an edit among positional arguments', () => {
  it('edits the list in its position, and keeps the arguments after it', async () => {
    const warnings = captureWarnings();
    const base = host(['first', ['@auth', '@main'], 'last']);
    expect(await gateOf(base, patch({ args: ['new', { $append: ['@extra'] }] }))).toEqual([
      'new',
      ['auth', 'main', 'extra'],
      'last',
    ]);
    expect(await gateOf(base, patch({ args: ['new', { $remove: ['@auth'] }] }))).toEqual([
      'new',
      ['main'],
      'last',
    ]);
    expect(await gateOf(base, patch({ args: ['new'] }))).toEqual(['new']);
    const appended = patch({ args: ['new', { $append: ['@extra'] }] });
    expect(await gateOf(base, appended, patch({ args: ['new', { $replace: [] }] }))).toEqual(['new', []]);
    expect(warnings).toEqual([]);
  });

  it('works through extends, an inline service, a hook and an anchor', async () => {
    const seen = [];
    const container = await containerOfFiles(
      {
        'base.yaml': `
          services:
            parent: { target: echo, args: [[1], last] }
            job: { target: job, start: { method: run, args: [[1], last] } }`,
        'services.yaml': `
          imports: [./base.yaml]
          x-base: &base { target: echo, args: [[1], last] }
          services:
            child: { extends: parent, args: [{ $append: [2] }] }
            job: { start: { method: run, args: [{ $append: [2] }] } }
            anchored: { <<: *base, args: [{ $append: [2] }] }`,
      },
      { targets: { ...targets, job: () => ({ run: (...args) => seen.push(args) }) } },
    );
    await container.start();
    expect([container.get('child'), container.get('anchored'), ...seen]).toEqual(
      Array(3).fill([[1, 2], 'last']),
    );
    const inline = (keys) => ({ args: { it: { $inline: keys } } });
    expect(
      await gateOf(
        patch({ target: 'echo', ...inline({ target: 'echo', args: [[1], 'last'] }) }),
        patch(inline({ args: [{ $append: [2] }] })),
      ),
    ).toEqual([{ it: [[1, 2], 'last'] }]);
  });

  it.each([
    [
      ['one', 'two'],
      ['auth', 'one', 'two', 'save'],
    ],
    [
      ['two', 'one'],
      ['auth', 'two', 'one', 'save'],
    ],
  ])(
    'lets the plugins %j each insert a step before one of a host in a namespace',
    async (order, expected) => {
      const plugin = (name) => `
      services:
        ${name}: { value: ${name} }
        host.pipeline: { args: [{ $append: ['@${name}'], before: '@host.save' }] }`;
      const container = await containerOfFiles(
        {
          'host.yaml': `
          services:
            auth: { value: auth }
            save: { value: save }
            pipeline: { target: echo, args: [['@auth', '@save']] }`,
          'one.yaml': plugin('one'),
          'two.yaml': plugin('two'),
          'services.yaml': `imports: [{ path: ./host.yaml, as: host }, ${order.map((name) => `./${name}.yaml`)}]`,
        },
        { targets },
      );
      expect(container.get('host.pipeline')).toEqual([expected]);
    },
  );
});

describe('an $append that is lost', () => {
  const added = { $append: ['@extra'] };

  it.each([
    [
      'repeats the target',
      [host({ guards: ['@auth'] }), patch({ target: 'echo', args: { guards: added } })],
      /finds no earlier list at services.gate.args.guards[^]*Remove "target"/,
    ],
    [
      'is inside a positional mapping',
      [host([{ guards: ['@auth'] }]), patch({ args: [{ guards: added }] })],
      /finds no earlier list[^]*same position/,
    ],
    [
      'is where the earlier argument is no list',
      [host([1]), patch({ args: [added] })],
      /finds no earlier list/,
    ],
    [
      'misspells a param',
      [host([]), { params: { guards: [] } }, { params: { gaurds: added } }],
      /Did you mean "guards"/,
    ],
    [
      'comes before its param',
      [host([]), { params: { guards: added } }, { params: { guards: [1] } }],
      /overwrites the items[^]*load this file first/,
    ],
    [
      'is overwritten with its arguments',
      [host([['@auth']]), patch({ args: [added] }), patch({ args: [['@main']] })],
      /overwrites the items/,
    ],
    [
      'has no value to add to',
      [host([]), { services: { list: { value: added } } }],
      /finds no earlier list at services.list.value/,
    ],
  ])('gets one warning if it %s', async (_, layers, text) => {
    const warnings = captureWarnings();
    await loadPlan(layers, { targets });
    expect(warnings).toEqual([expect.stringMatching(text)]);
  });

  it.each([
    [{ args: { guards: { $replace: [] } } }],
    [{ args: { guards: { $remove: true } } }],
    [{ args: { guards: { $remove: ['@extra'] } } }],
    [{ args: { $replace: {} } }],
    [{ target: 'other', args: { guards: [] } }],
    [{ $remove: true }],
    [{ tags: { $append: ['first'] } }],
  ])('gets no warning from a later %j', async (last) => {
    const warnings = captureWarnings();
    const child = { services: { child: { extends: 'gate', args: { guards: [] } } } };
    const layers = [host({ guards: ['@auth'] }), patch({ args: { guards: added } }), patch(last)];
    await loadPlan(last.$remove ? layers : [...layers, child], { targets });
    expect(warnings).toEqual([]);
  });
});

it('says to reorder the imports if a patch comes before its service', async () => {
  const { config } = project({
    'plugin.yaml': 'services: { gate: { tags: [x] } }',
    'host.yaml': 'services: { gate: { value: 1 } }',
    'services.yaml': 'imports: [./plugin.yaml, ./host.yaml]',
  });
  expect(await diagnosticsOf(config)).toMatchObject([
    {
      code: 'unknown-service',
      hint: expect.stringMatching(/declared later, at .*host.yaml:1:13. Reorder the imports/),
    },
  ]);
});

describe('the key of a tag', () => {
  const job = (value, key, rest = {}) => ({ value, tags: [{ name: 'job', key }], ...rest });
  const jobs = { value: { all: { $taggedMap: 'job' }, lazy: { $taggedMap: 'job', as: 'lazy' } } };

  it('names the service in a map, also when it is decorated or in a saved plan', async () => {
    const wrapper = { value: ['@inner'], decorates: 'a' };
    const plan = await loadPlan({ services: { a: job(1, '__proto__'), b: job(2), wrapper, jobs } });
    const { all, lazy } = (await createContainer(structuredClone(plan))).get('jobs');
    expect([plan.version, Object.entries(all), Object.keys(lazy)]).toEqual([
      3,
      [
        ['__proto__', [1]],
        ['b', 2],
      ],
      ['__proto__', 'b'],
    ]);
  });

  it.each(['x', undefined])('is refused twice in one tag, when the other has the key %s', async (key) => {
    expect(await diagnosticsOf({ services: { x: job(1, key), y: job(2, 'x') } })).toMatchObject([
      { code: 'bad-value', message: '"x" and "y" both have the key "x" in the tag "job"' },
    ]);
  });

  it('may be shared by services that do not exist together', async () => {
    const when = (name) => ({ when: `\${env.bool:${name}:-false}` });
    const plan = await loadPlan({ services: { a: job(1, 'x', when('A')), b: job(2, 'x', when('B')), jobs } });
    expect((await createContainer(plan, { envVars: { B: 'on' } })).get('jobs').all).toEqual({ x: 2 });
    expect(await diagnosticsOf(plan, { envVars: { A: 'on', B: 'on' } })).toMatchObject([
      { code: 'bad-value' },
    ]);
  });
});
