import { describe, expect, it } from 'vitest';
import { captureWarnings, onlyDiagnostic, targets, valueOf } from '../support/config.js';
import { containerOf } from '../support/errors.js';

const REST = `
  db: { target: echo, args: { host: '\${host}', ports: [1, 2] } }
  settings: { value: { http: { port: 80 } } }
params:
  host: local
  db: { max: 10, on: true, none: null, list: [a, b] }
  alias: \${db}
`;
const withRest = (written) => `services:\n  it:\n    value: ${written}\n${REST}`;

describe('a value', () => {
  it.each([
    ["'@settings'", { http: { port: 80 } }],
    ["'@?settings#http.port'", 80],
    ["'@?missing'", undefined],
    ["['@scope/pkg', a@b.c, '@', '@1', 'see @db']", ['@scope/pkg', 'a@b.c', '@', '@1', 'see @db']],
    ["['@@daily', '$${x}', '$5 {x} $', 'a$${b}${host}']", ['@daily', '${x}', '$5 {x} $', 'a${b}local']],
    ["['${db.max}', '${db.on}', '${db.none}', '${db.list}']", [10, true, null, ['a', 'b']]],
    ["['${db.list[1]}', '${db.list.0}', '${ alias.max }']", ['b', 'a', 10]],
    ['${host}:${db.max}/${db.on}', 'local:10/true'],
    ["['${services.db.args.host}', '${services.db.args.ports[1]}']", ['local', 2]],
    ['{ transport: { target: pino-pretty } }', { transport: { target: 'pino-pretty' } }],
    ["{ x: { $inline: { target: echo, args: ['${host}'] } } }", { x: ['local'] }],
    ["{ $literal: ['@db', '${x}', ???, { $lazy: 1 }] }", ['@db', '${x}', '???', { $lazy: 1 }]],
    ["{ $ref: '${host}', $set: 1, '${host}': 2 }", { $ref: 'local', $set: 1, '${host}': 2 }],
  ])('%s gives %j', async (written, expected) => {
    const warnings = captureWarnings();
    expect(await valueOf(written, { targets }, REST)).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  it.each([
    ['x${db}', 'bad-value', /inside text/],
    ['x${db.none}', 'bad-value', /inside text/],
    ['${host', 'bad-value', /not closed/],
    ['${}', 'bad-value', /followed by a name/],
    ['${env.integer:X}', 'bad-value', /not a cast/],
    ['${env:X:80}', 'bad-value', /\$\{env:X:-default\}/],
    ['${PORT:-80}', 'bad-value', /\$\{env:PORT:-default\}/],
    ['${PORT}', 'unknown-param', /\$\{env:PORT\}/],
    ['${host.length}', 'unknown-param', /host.length/],
    ['${db.list.length}', 'unknown-param', /db.list.length/],
    ['${services.db.args.hots}', 'unknown-param', /Did you mean "services.db.args.host"/],
    ['${env:SET:-${hots}}', 'unknown-param', /Did you mean "host"/],
    ['???', 'missing-value', /services.it.value is required/],
    ["'@db '", 'bad-value', /spaces around it/],
    ['‘@db’', 'bad-value', /typographic quotes/],
    ["'@settings.http'", 'unknown-service', /'@settings#http'/],
    ["'@daily'", 'unknown-service', /'@@daily'/],
    ["'@db#constructor'", 'not-allowed', /refused/],
    ["'@it'", 'cycle', /it → it/],
    ["'@inner'", 'unknown-service', /decorates nothing/],
    ['{ $lazy: dbb }', 'unknown-service', /Did you mean "db"/],
  ])('%s is a %s', async (written, code, text) => {
    const diagnostic = await onlyDiagnostic(withRest(written), { targets, envVars: { SET: 'x' } });
    expect(diagnostic).toMatchObject({ code, line: 3, path: 'services.it.value' });
    expect(`${diagnostic.message} ${diagnostic.hint}`).toMatch(text);
  });

  it.each([
    ['{ $taged: x }', { $taged: 'x' }, 'Did you mean "$tagged"?'],
    ["'@settings#http-port'", '@settings#http-port', 'not a member of "settings"'],
  ])('%s is data, with a warning', async (written, expected, warning) => {
    const warnings = captureWarnings();
    expect(await valueOf(written, { targets }, REST)).toEqual(expected);
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });

  it('gives a method bound to its owner', async () => {
    const join = await valueOf("'@list#join'", {}, '  list: { value: [a, b] }');
    expect(join('+')).toBe('a+b');
  });

  it('works in args, properties and hook arguments', async () => {
    const yaml = `
      params: { n: 1, list: [2] }
      services:
        b: { value: b }
        a:
          target: echo
          args: [{ deep: ['\${n}'] }]
          properties: { x: ['@b'] }
          calls: [{ method: push, args: '\${list}' }, { method: push, args: { y: '@b' } }]
    `;
    expect({ ...(await containerOf(yaml, { targets })).get('a') }).toEqual({
      0: { deep: [1] },
      1: 2,
      2: { y: 'b' },
      x: ['b'],
    });
  });

  it('is copied for each build, wherever it came from', async () => {
    const yaml = `
      params: { shared: [] }
      services:
        a:
          target: spoil
          scope: transient
          args: { own: [], param: '\${shared}', json: '\${env.json:J}', literal: { $literal: [] }, asked: '\${ask:x}' }
    `;
    const spoil = (options) => Object.values(options).map((list) => list.push(0));
    const container = await containerOf(yaml, {
      targets: { spoil },
      envVars: { J: '[]' },
      resolvers: { ask: () => [] },
    });
    container.get('a');
    expect(container.get('a')).toEqual([1, 1, 1, 1, 1]);
  });

  it('collects tags by order, and then in file order', async () => {
    const rest = `
  a: { value: a, tags: [t] }
  b: { value: b, tags: [{ name: t, order: 2 }] }
  c: { value: c, tags: [t] }
  d: { value: d, tags: [{ name: t, order: -1 }] }`;
    const [list, byId] = await valueOf('[{ $tagged: t }, { $taggedMap: t }]', {}, rest);
    expect(list).toEqual(['d', 'b', 'a', 'c']);
    expect(Object.entries(byId)).toEqual(list.map((id) => [id, id]));
  });

  it('collects nothing for a tag that no service has, and warns if that looks misspelt', async () => {
    const warnings = captureWarnings();
    const rest = '  a: { value: a, tags: [route] }';
    expect(await valueOf('[{ $tagged: routes }, { $tagged: plugin }]', {}, rest)).toEqual([[], []]);
    expect(warnings).toEqual([expect.stringContaining('Did you mean "route"?')]);
  });

  it('breaks a cycle when it is lazy', async () => {
    const [get, getAsync] = await valueOf('[{ $lazy: b }, { $lazyAsync: b }]', {}, "  b: { value: ['@it'] }");
    expect(get()[0][0]).toBe(get);
    expect(await getAsync()).toBe(get());
  });
});

describe('a param that stands for args', () => {
  const yaml = "services: { a: { target: echo, args: '${it}' } }";

  it.each([
    [
      [1, 2],
      [1, 2],
    ],
    [{ x: 1 }, [{ x: 1 }]],
  ])('may be %j', async (value, args) => {
    expect((await containerOf(yaml, { targets, params: { it: value } })).get('a')).toEqual(args);
  });

  it('may not be a scalar', async () => {
    expect(await onlyDiagnostic(yaml, { targets, params: { it: '[1]' } })).toMatchObject({
      code: 'bad-value',
      path: 'services.a.args',
    });
  });
});

describe('???', () => {
  it.each(['???', '{ target: ??? }', '{ target: ???, args: [1] }', '{ target: echo, args: ??? }'])(
    'in the service %s waits for a later layer',
    async (service) => {
      const yaml = `services:\n  a: ${service}`;
      expect(await onlyDiagnostic(yaml, { targets })).toMatchObject({ code: 'missing-value', line: 2 });
      const container = await containerOf(yaml, {
        targets,
        overrides: { services: { a: { target: 'other' } } },
      });
      expect(container.get('a')).toEqual(['other']);
    },
  );
});
