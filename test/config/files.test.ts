import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { captureWarnings, containerOfFiles, onlyDiagnostic, targets, valueOf } from '../support/config.js';
import { containerOf, diagnose, diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);

describe('values that need quotes', () => {
  it.each([
    ['args: [@db]', 12, "'@db'"],
    ['args: [1, @db, 2]', 15, "'@db'"],
    ['target: @scope/pkg#X', 13, "'@scope/pkg#X'"],
    ['args: [${port}]', 12, "'${port}'"],
    ['args: { url: http://${host}:80/x, max: 1 }', 18, "'http://${host}:80/x'"],
    ['args: [${env:PORT:-80}]', 12, "'${env:PORT:-80}'"],
    ['target: #app/x.js', 13, "'#app/x.js'"],
  ])('shows the quoted form of %s', async (line, column, quoted) => {
    const diagnostic = await onlyDiagnostic(`services:\n  a:\n    ${line}\n  b: { value: 1 }\n`);
    expect(diagnostic).toMatchObject({ code: 'syntax', line: 3, column, hint: `Quote it: ${quoted}` });
  });

  it('reports each of them', async () => {
    const diagnostics = await diagnose(
      'services:\n  a:\n    args: [@x, @y]\n  b:\n    args: [${z}]\n  c: @a\n',
    );
    expect(diagnostics.map(({ line }) => line)).toEqual([3, 3, 5, 6]);
  });
});

describe.each([
  ['services.yaml', 'services:\n  café:\n    value: |\n      größe\n      😀\n  b: { value: 1 }\n'],
  ['services.json', '{ "services": {\n  "café": { "value": "größe\\n😀\\n" } } }\n'],
])('%s as people save it', (name, clean) => {
  const utf16 = Buffer.from(`\uFEFF${clean}`, 'utf16le');
  const load = (bytes) => project({ [name]: Buffer.from(bytes) }).path(name);

  it.each([
    ['UTF-8 with a BOM', `\uFEFF${clean}`],
    ['UTF-16 LE', utf16],
    ['UTF-16 BE', Buffer.from(utf16).swap16()],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['no last line end', clean.trimEnd()],
    ['decomposed accents in an id', clean.replace('café', 'café'.normalize('NFD'))],
  ])('reads %s like the clean file', async (_, bytes) => {
    expect((await createContainer(load(bytes))).get('café')).toBe('größe\n😀\n');
  });

  it.each([
    ['Windows-1252', Buffer.from(clean.replace('😀', ''), 'latin1'), 2],
    ['UTF-16 with no BOM', Buffer.from(clean.replace(/[^\n -~]/g, ''), 'utf16le'), 1],
  ])('refuses %s, with the line', async (_, bytes, line) => {
    expect(await diagnosticsOf(load(bytes))).toMatchObject([{ code: 'encoding', line }]);
  });
});

describe('YAML', () => {
  it.each(['---\nBODY', 'BODY---\n', 'BODY...\n', '%YAML 1.2\n---\nBODY'])(
    'allows the markers in %j',
    async (frame) => {
      const yaml = frame.replace('BODY', 'services: { a: { value: 1 } }\n');
      expect((await containerOf(yaml)).get('a')).toBe(1);
    },
  );

  it.each([
    ['services:\n\ta: { value: 1 }\n', 2, /tab/],
    ['services:\n  a:\n  \tvalue: 1\n', 3, /tab/],
    ['services: {}\n---\nservices: {}\n', 2, /second YAML document/],
    ['services:\n  a: { value: !secret x }\n', 2, /Unknown YAML tag !secret/],
    ['services:\n  a: { value: !!binary eA== }\n', 2, /Unknown YAML tag/],
    ['services:\n  a: { value: 1 }\n  a: { value: 2 }\n', 3, /Duplicate key "a"/],
    ['services:\n  a: *nothing\n', 2, /\*nothing has no anchor/],
    ['x-a: &a [*a]\n', 1, /has no anchor/],
    ['params:\n  a:\n    b:\u00A01\n', 3, /space is not an ordinary one/],
    ['params:\n  a:\u00A01\n  b: 2\n', 2, /space is not an ordinary one/],
    ['params:\n  a:\n  \u00A0\u00A0b: 1\n', 3, /space is not an ordinary one/],
    ['```yaml\nparams:\n  a: 1\n', 1, /Markdown code fence/],
    ['params:\n  a: 1\n<<<<<<< HEAD\n  b: 1\n=======\n  b: 2\n>>>>>>> x\n', 3, /merge conflict/],
    ["params:\n  a: 'x\n  b: 1\n  c: 2\n", 2, /quote is not closed/],
    ['params:\n  a: { b: 1 }\n  a.b: 2\n', 3, /"a.b" is set twice/],
    ['params:\n  a.b: 1\n  a.b.c: 2\n', 3, /"a.b.c" is set twice/],
    ['services:\n  <<: 1\n', 2, /merges only mappings/],
    ['params:\n  a: {{ name }}\n', 2, /key must be text/],
    ['params:\n  a: { port:3000 }\n', 2, /no space after ":"/],
    ['params:\n  a: &amp\n', 2, /anchor with no value/],
    ['%YAML 1.1\n---\nparams: { a: yes }\n', 1, /YAML 1.1/],
    ['params:\n  a: "C:\\Users"\n', 2, /escape/],
  ])('names the cause in %j', async (yaml, line, message) => {
    expect(await onlyDiagnostic(yaml)).toMatchObject({
      code: 'syntax',
      line,
      message: expect.stringMatching(message),
    });
  });

  it.each([
    ['01234', 1234, /leading zero/],
    ['#fff', null, /start of a comment/],
    ['{ hosts: a,b }', { hosts: 'a', b: null }, /key with no value/],
    ['\n      - a\n       - b', ['a - b'], /part of this text/],
  ])('warns of how it reads %j', async (written, value, warning) => {
    const warnings = captureWarnings();
    expect(await valueOf(written)).toEqual(value);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('follows version 1.2, and keeps keys as they are written', async () => {
    expect(await valueOf('[no, on, 2024-01-02, 12:30, 0o17, ~]')).toEqual([
      'no',
      'on',
      '2024-01-02',
      '12:30',
      15,
      null,
    ]);
    expect(Object.keys(await valueOf('{ 1.10: a, 007: b, 12345678901234567890: c }'))).toEqual([
      '1.10',
      '007',
      '12345678901234567890',
    ]);
  });

  it('merges with <<, where own keys and then earlier mappings win', async () => {
    const container = await containerOf(`
      x-a: &a { one: a, two: a }
      x-b: &b { two: b, three: b }
      services:
        it:
          value: { one: own, <<: [*a, *b], '<<': text }
    `);
    expect(container.get('it')).toEqual({ one: 'own', two: 'a', three: 'b', '<<': 'text' });
  });

  it('lets 500 services use one anchor', async () => {
    const services = range(500).map((index) => `  s${index}: { <<: *base }\n`);
    const container = await containerOf(
      `x-base: &base { target: echo, args: [1] }\nservices:\n${services.join('')}`,
      { targets },
    );
    expect(container.get('s499')).toEqual([1]);
  });

  it('loads 10,000 services in one mapping', async () => {
    const services = range(10_000).map((index) => `  s${index}: { value: ${index} }\n`);
    expect((await containerOf(`services:\n${services.join('')}`)).get('s9999')).toBe(9999);
  });

  it.each(['12345678901234567890', '0xFFFFFFFFFFFFFFFFFF', '1e999'])(
    'refuses to round %s',
    async (number) => {
      const diagnostic = await onlyDiagnostic(`params:\n  id: ${number}\n`);
      expect(diagnostic).toMatchObject({ code: 'bad-value', line: 2, column: 7, path: 'params.id' });
      expect(diagnostic.hint).toContain('Quote it');
    },
  );
});

describe('JSON', () => {
  const file = (text) => project({ 'services.json': text }).path('services.json');

  it('allows comments and trailing commas', async () => {
    const text = '// a\n{ "$schema": "x", /* b */ "services": { "a": { "value": [1,], }, }, }';
    expect((await createContainer(file(text))).get('a')).toEqual([1]);
  });

  it.each([
    ['{ "params": {\n  "a": 1,\n  "a": 2 } }', { code: 'syntax', line: 3, column: 3, path: 'params.a' }],
    [
      '{ "params": {\n  "a": 1\n  "b": 2 } }',
      { code: 'syntax', line: 3, message: 'Invalid JSON: comma expected' },
    ],
    ['{}\n{}', { code: 'syntax', line: 2 }],
    ['{ "params": { "id": 12345678901234567890 } }', { code: 'bad-value', path: 'params.id' }],
    ['{ "services": {\n  "a": "@b" } }', { code: 'unknown-service', line: 2, column: 8 }],
  ])('places the mistake in %j', async (text, expected) => {
    expect(await diagnosticsOf(file(text))).toMatchObject([expected]);
  });
});

describe('a layer with nothing in it', () => {
  it.each([
    ['yaml', ''],
    ['yaml', '# nothing\n'],
    ['yaml', '---\n'],
    ['yaml', 'imports:\nparams:\nservices: #later\n'],
    ['json', ''],
    ['json', '// nothing'],
  ])('changes nothing: %s %j', async (extension, text) => {
    const files = {
      'services.yaml': 'params: { a: 1 }\nservices: { db: { value: "${a}" } }',
      [`services.test.${extension}`]: text,
    };
    expect((await containerOfFiles(files, { env: 'test' })).get('db')).toBe(1);
  });

  it('is an error for a service', async () => {
    const { config, path } = project({
      'services.yaml': "services: { db: { value: 1 }, user: '@db' }",
      'services.test.yaml': 'services:\n  db:\n',
    });
    expect(await diagnosticsOf(config, { env: 'test' })).toMatchObject([
      {
        code: 'schema',
        file: path('services.test.yaml'),
        line: 2,
        column: 3,
        hint: expect.stringContaining('$remove'),
      },
    ]);
  });
});

describe('names that Object.prototype has', () => {
  it('treats __proto__ as an ordinary key at every level', async () => {
    const files = {
      'services.yaml': `
        params: { __proto__: { polluted: 1 }, constructor.prototype.polluted: 1 }
        services:
          __proto__: { target: echo, args: { __proto__: { polluted: '\${__proto__.polluted}' } }, tags: [t] }
          all: { value: { $taggedMap: t } }
      `,
      'services.test.json': '{ "services": { "__proto__": { "args": { "__proto__": { "more": 2 } } } } }',
    };
    const container = await containerOfFiles(files, {
      env: 'test',
      targets,
      params: { '__proto__.other': 3 },
    });
    expect(JSON.stringify(container.get('all'))).toBe(
      '{"__proto__":[{"__proto__":{"polluted":1,"more":2}}]}',
    );
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  it('allows services named constructor and toString', async () => {
    const container = await containerOf("services: { constructor: { value: 1 }, toString: '@constructor' }");
    expect(container.get('toString')).toBe(1);
    expect(container.has('valueOf')).toBe(false);
  });

  it.each([
    ['${toString}', 'unknown-param'],
    ['${env:toString}', 'missing-env'],
    ['${toString:x}', 'bad-value'],
    ['@valueOf', 'unknown-service'],
  ])('finds nothing inherited for %s', async (text, code) => {
    expect((await onlyDiagnostic(`params: { a: 1 }\nservices: { a: { value: '${text}' } }`)).code).toBe(code);
  });
});
