import { describe, expect, it, vi } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { containerOfFiles, onlyDiagnostic, valueOf } from '../support/config.js';
import { diagnose, diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

const config = (written) => `services:\n  it:\n    value: ${written}\n`;

describe('a variable', () => {
  it.each([
    ['${env:X}', 'a$b${c}', 'a$b${c}'],
    ['${env:X}', '@db', '@db'],
    ['${env:X}', '???', '???'],
    ['${env:X}', ' 80 ', ' 80 '],
    ['${env:X}', '', ''],
    ['<${env:X}>', '${env:X}', '<${env:X}>'],
    ['${env:X:-postgres://localhost:5432/app}', undefined, 'postgres://localhost:5432/app'],
    ['${env:X:-default}', '', 'default'],
    ['${env:X:-}', undefined, ''],
    ['${env:X:-@db}', undefined, '@db'],
    ['${env:X:-${env:Y:-${n}}!}', undefined, '5!'],
    ['${env:X:-${env:UNSET}}', 'set', 'set'],
    ['${env.int:X}', ' -80 ', -80],
    ['${env.int:X:-${n}}', undefined, 5],
    ['${env.number:X}', '1.5e3', 1500],
    ...['true', '1', 'YES', 'On'].map((text) => ['${env.bool:X}', text, true]),
    ...['false', '0', 'no', 'OFF'].map((text) => ['${env.bool:X}', text, false]),
    ['${env.json:X}', '{"a":["@db","${n}",{"$lazy":"x"}]}', { a: ['@db', '${n}', { $lazy: 'x' }] }],
    ['${env.json:X:-{"a":{}}}', undefined, { a: {} }],
    ['${env.list:X}', 'a, b,@c', ['a', 'b', '@c']],
    ['${env.list:X}', '', []],
  ])('%s with %j gives %j', async (written, X, expected) => {
    expect(await valueOf(written, { envVars: Object.freeze({ X }) }, 'params: { n: 5 }')).toEqual(expected);
  });

  it.each([
    ['bool', 'flase'],
    ...['80.5', '8080x', '', '0x10', '1e3', '12345678901234567890'].map((text) => ['int', text]),
    ...['1,5', 'Infinity', '1e999'].map((text) => ['number', text]),
    ['json', '{oops'],
  ])('cast to %s refuses %j, and does not show it', async (cast, FLAG) => {
    const diagnostic = await onlyDiagnostic(config(`\${env.${cast}:FLAG}`), { envVars: { FLAG } });
    expect(diagnostic).toMatchObject({
      code: 'bad-value',
      line: 3,
      message: expect.stringContaining('FLAG'),
    });
    expect(diagnostic.message + diagnostic.hint + diagnostic.excerpt).not.toContain(FLAG || '""');
  });

  it('is reported with all the others that are unset', async () => {
    const diagnostics = await diagnose(config("['${env:A}', '${env:B}:${env.int:PROT}']"), {
      envVars: { PORT: '1' },
    });
    expect(diagnostics.map(({ code, message }) => [code, message])).toEqual(
      ['A', 'B', 'PROT'].map((name) => ['missing-env', `The environment variable ${name} is not set`]),
    );
    expect(diagnostics[2].hint).toBe('Did you mean "PORT"?');
  });

  it('comes from process.env by default', async () => {
    expect(await valueOf('${env:PATH}', { envVars: undefined })).toBe(process.env.PATH);
  });
});

describe('an optional variable', () => {
  it.each([
    ['${env?:X}', 'x', 'x'],
    ['${env?:X}', undefined, undefined],
    ['${env.int?:X}', '', undefined],
    ['${env.int?:X}', '0', 0],
    ["['${env?:X}', 1]", undefined, [undefined, 1]],
    ["{ a: '${env.bool?:X}', b: '${db.url}', c: '${copy.url}', d: '${json.a}', e: 1 }", undefined, { e: 1 }],
    ['${db}', '', {}],
    ['${db}', 'u', { url: 'u' }],
  ])('%s with %j gives %j', async (written, X, expected) => {
    const params = "params: { db: { url: '${env?:X}' }, copy: '${db}', json: '${env.json?:X}' }";
    expect(await valueOf(written, { envVars: { X } }, params)).toStrictEqual(expected);
  });

  it('leaves a property alone, from a plan too', async () => {
    const it = { target: () => ({ port: 80 }), properties: { port: '${env.int?:PORT}' } };
    const plan = await loadPlan({ services: { it } });
    expect((await createContainer(plan, { envVars: {} })).get('it')).toEqual({ port: 80 });
    expect((await createContainer(plan, { envVars: { PORT: '1' } })).get('it')).toEqual({ port: 1 });
  });

  it.each([
    ['${env.int?:X}', 'x', 'not a whole number'],
    ['${env?:X:-1}', undefined, 'cannot have a default'],
    ['${env?.int:X}', undefined, '${env.int?:NAME}'],
    ['${env.int:X?}', undefined, '${env.int?:X}'],
    ['${env:?X}', undefined, '${env?:NAME}'],
    ['${hosts.${env:X}}', undefined, 'A path cannot hold another'],
    ['a${env?:X}', undefined, '${env:NAME:-}'],
  ])('%s with %j is refused', async (written, X, text) => {
    const { code, message, hint } = await onlyDiagnostic(config(written), { envVars: { X } });
    expect([code, message + hint]).toEqual(['bad-value', expect.stringContaining(text)]);
  });
});

describe('a dotenv file', () => {
  const read = (text) =>
    valueOf("['${env:A}', '${env:Z}']", { dotenv: project({ '.env': Buffer.from(text) }).path('.env') });

  it.each([
    ['A=a b', 'a b'],
    ['\uFEFFA=é', 'é'],
    ['\t export\tA = a \t', 'a'],
    ['# comment\n  \nA=a # comment', 'a'],
    ['A=a#b=c', 'a#b=c'],
    ['A=', ''],
    ['A= # comment', ''],
    ['A=first\nA=second', 'second'],
    ["A=' a #b\\n$Z ' # comment", ' a #b\\n$Z '],
    ['A="a\\n\\"b\\" \\d\\\\"', 'a\n"b" \\d\\'],
    ['A=`it\'s "x"`', 'it\'s "x"'],
    ['A="one\r\n\r\n#two"', 'one\n\n#two'],
    ["A=it's", "it's"],
  ])('reads %j', async (text, value) => {
    expect(await read(`${text}\r\nZ=z`)).toEqual([value, 'z']);
  });

  it.each(['A: hunter2', 'hunter2', 'A="hunter2', 'A="hunter2" x', 'A="hunter2\nB="b"', 'A=“hunter2”'])(
    'refuses %j with its line, and does not show it',
    async (text) => {
      const dotenv = project({ '.env': `# first\n${text}\n` }).path('.env');
      const diagnostic = await onlyDiagnostic(config('${env:A}'), { dotenv });
      expect(diagnostic).toMatchObject({ code: 'syntax', file: dotenv, line: 2 });
      expect(JSON.stringify(diagnostic)).not.toContain('hunter2');
    },
  );

  it('loses to later files and real variables, and changes neither', async () => {
    const { path } = project({ a: 'A=a\nB=a\nC=a', b: 'B=b\nC=b' });
    const envVars = { C: 'real' };
    const value = await valueOf('${env:A} ${env:B} ${env:C}', { dotenv: [path('a'), path('b')], envVars });
    expect([value, envVars]).toEqual(['a b real', { C: 'real' }]);
  });

  it('may name the environment', async () => {
    const files = project({
      '.env': 'WIREFILE_ENV=ci',
      'services.yaml': config(1),
      'services.ci.yaml': config(2),
    });
    expect((await createContainer(files.config, { dotenv: files.path('.env'), envVars: {} })).get('it')).toBe(
      2,
    );
  });

  it('is the one error when it is missing', async () => {
    expect((await onlyDiagnostic(config('${env:A}'), { dotenv: project({}).path('.env') })).code).toBe(
      'file-not-found',
    );
  });
});

describe('a file or path', () => {
  it.each([
    ['@db ${x}\n', '@db ${x}'],
    ['a\r\n', 'a'],
    ['a\n\n', 'a\n'],
    ['\uFEFFa', 'a'],
  ])('gives %j as %j', async (text, value) => {
    const container = await containerOfFiles({ 'services.yaml': config('${file:./token}'), token: text });
    expect(container.get('it')).toBe(value);
  });

  it('starts at the file that declares it', async () => {
    const { config: entry, path } = project({
      'services.yaml': `imports: [./sub/a.yaml]\n${config('${both}')}`,
      'sub/a.yaml': "params: { both: ['${path:./data}', '${file:${env:NAME}}'] }",
      'sub/token': 'text',
    });
    expect((await createContainer(entry, { envVars: { NAME: 'token' } })).get('it')).toEqual([
      path('sub/data'),
      'text',
    ]);
  });

  it('reports a file that is missing or not text', async () => {
    const files = { 'services.yaml': config("['${file:no}', '${file:bytes}']"), bytes: Buffer.from([0xe9]) };
    expect(await diagnosticsOf(project(files).config)).toMatchObject([
      { code: 'file-not-found', line: 3 },
      { code: 'encoding', line: 3 },
    ]);
  });
});

describe('a resolver', () => {
  it('may be async, nest, and is asked once for each key', async () => {
    const vault = vi.fn(async (key) => `@${key}`);
    const value = await valueOf("['${vault:a}', '${vault:${vault:a}}', '${size:a:b}']", {
      resolvers: { vault, size: (key) => ({ size: key.length }) },
    });
    expect(value).toEqual(['@a', '@@a', { size: 3 }]);
    expect(vault).toHaveBeenCalledTimes(2);
  });

  it('is reported when it throws, rejects or does not exist', async () => {
    const resolvers = { throws: () => JSON.parse(''), rejects: () => Promise.reject(new Error('sealed')) };
    expect(
      await diagnose(config("['${throws:a}', '${rejects:a}', '${reject:a}']"), { resolvers }),
    ).toMatchObject([
      { code: 'bad-value', message: expect.stringContaining('"throws" failed') },
      { code: 'bad-value', message: 'The resolver "rejects" failed: sealed' },
      { code: 'bad-value', hint: 'Did you mean "rejects"?' },
    ]);
  });
});
