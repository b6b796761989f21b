import { mkdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { captureWarnings } from '../support/config.js';
import { diagnosticsOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const READS_A = { services: { it: { value: '${env:A}' } } };

/** The options for dotenv files with these texts, each with these settings. */
function optionsFor(texts, settings = { expand: true }, envVars = {}) {
  const names = [texts].flat().map((text, index) => [`${index}.env`, text]);
  const app = project(Object.fromEntries(names));
  return { dotenv: names.map(([name]) => ({ path: app.path(name), ...settings })), envVars };
}

const valueOfA = async (...given) => (await createContainer(READS_A, optionsFor(...given))).get('it');

describe('a dotenv entry with "optional"', () => {
  it('may be missing, and is read if it is there', async () => {
    const app = project({ '.env': 'A=base', '.env.local': 'A=local' });
    const read = async (...names) => {
      const dotenv = [app.path('.env'), ...names.map((name) => ({ path: app.path(name), optional: true }))];
      return (await createContainer(READS_A, { dotenv, envVars: {} })).get('it');
    };
    expect([await read('.env.gone', '.env/inside'), await read('.env.local')]).toEqual(['base', 'local']);
  });

  it('is still an error if it is there and cannot be read', async () => {
    const app = project({});
    mkdirSync(app.path('.env'));
    const options = { dotenv: { path: app.path('.env'), optional: true }, envVars: { A: '1' } };
    expect(await diagnosticsOf(READS_A, options)).toMatchObject([
      { message: expect.stringContaining('is a folder') },
    ]);
  });

  it('is what the hint for a missing file offers', async () => {
    const [{ hint }] = await diagnosticsOf({}, { dotenv: { path: project({}).path('.env') } });
    expect(hint).toContain('optional: true');
  });

  it.each([{}, { path: 1 }, { path: '.env', optional: 'yes' }, { path: '.env', expands: true }])(
    'is refused as %j',
    async (entry) => {
      const error = await failureOf(createContainer({}, { dotenv: [entry] }));
      expect(error.message).toContain('{ path, optional, expand }');
    },
  );
});

describe('a dotenv entry with "expand"', () => {
  it.each([
    ['B=b\nA=<${B}>', '<b>'],
    ['A="${B} ${B}"\nB=${C}\nC=c', 'c c'],
    ['B=b\nA=`${B}`', 'b'],
    ["B=b\nA='${B}'", '${B}'],
    ["B='${C}'\nC=c\nA=${B}", '${C}'],
    ['B=b\nA=$B$$ {x} \\${B}', '$B$$ {x} ${B}'],
    ['A=${B:-other}', 'other'],
    ['B=\nA=${B:-${C:-{"a":1}}}!', '{"a":1}!'],
    ['B=b\nA=${B:-${GONE}}', 'b'],
    ['B=$&\nA=${B}', '$&'],
    ['A=one\nA=${A},two', 'one,two'],
  ])('reads %j as %j', async (text, value) => {
    expect(await valueOfA(text)).toBe(value);
  });

  it('gives a name the value that ${env:…} would give it', async () => {
    const files = ['HOST=base\nUSER=base\nA=${USER}@${HOST}', 'HOST=local'];
    expect(await valueOfA(files, { expand: true }, { USER: '${HOST}' })).toBe('${HOST}@local');
  });

  it('does not expand a line that a real variable beats', async () => {
    expect(await valueOfA('A=${GONE}', { expand: true }, { A: 'real' })).toBe('real');
  });

  const doubling = Array.from({ length: 40 }, (_, n) => `V${n + 1}=\${V${n}}\${V${n}}`).join('\n');
  const chain = Array.from({ length: 5000 }, (_, n) => `V${n}=\${V${n + 1}}`).join('\n');

  it.each([
    [
      'an unset name',
      'HOST=h\nA=hunter2${HOTS}',
      { code: 'missing-env', line: 2, hint: 'Did you mean "HOST"?' },
    ],
    ['a loop', 'A=hunter2${B}\nB=${A}', { code: 'cycle', line: 1 }],
    ['an open brace', 'A=hunter2${B', { code: 'syntax', line: 1 }],
    ['an open default', 'A=${B:-hunter2', { code: 'syntax', line: 1 }],
    ['a value that doubles', `V0=hunter2\n${doubling}\nA=1`, { code: 'limit' }],
    ['a long chain', `${chain}\nV5000=hunter2\nA=1`, { code: 'limit' }],
  ])('refuses %s, and quotes no value', async (_, text, expected) => {
    const diagnostics = await diagnosticsOf(READS_A, optionsFor(text));
    expect(diagnostics[0]).toMatchObject(expected);
    expect(JSON.stringify(diagnostics)).not.toContain('hunter2');
  });
});

describe('a dotenv value with ${NAME} and no "expand"', () => {
  it('stays text, with a warning if that variable exists', async () => {
    const warnings = captureWarnings();
    expect(await valueOfA('APP_NAME=Shop\nA="${APP_NAME} mail"', {})).toBe('${APP_NAME} mail');
    expect(warnings).toEqual([expect.stringMatching(/0\.env:2[^]*\$\{APP_NAME\}[^]*expand: true/)]);
  });

  it.each([
    ['no such variable', 'A=${B}', {}],
    ['single quotes', "B=b\nA='${B}'", {}],
    ['expand: false', 'B=b\nA=${B}', { expand: false }],
  ])('gets no warning with %s', async (_, text, settings) => {
    const warnings = captureWarnings();
    expect([await valueOfA(text, settings), warnings]).toEqual(['${B}', []]);
  });
});
