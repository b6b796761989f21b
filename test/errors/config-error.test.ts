import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ConfigError, createContainer, WirefileError } from 'wirefile';
import { onlyDiagnostic, targets } from '../support/config.js';
import { containerOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

describe('a ConfigError', () => {
  it('prints where, what and what to do', async () => {
    const { config } = project({
      'services.yaml': "services:\n  db: { value: 1 }\n  users:\n    target: echo\n    args: ['@dbb']\n",
    });
    const error = await failureOf(createContainer(config, { targets }));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error).toBeInstanceOf(WirefileError);
    expect(error).toMatchObject({ name: 'ConfigError', code: 'unknown-service' });
    expect(error.message.split('\n')).toEqual([
      'The config has 1 error.',
      '',
      `${config}:5:12  unknown-service  "users" needs "dbb", which is not declared`,
      '',
      '  4 |     target: echo',
      "  5 |     args: ['@dbb']",
      '    |            ^^^^^^',
      '  Did you mean "db"?',
      '',
    ]);
  });

  it('lists every kind of mistake in file order, and imports nothing', async () => {
    const { config, path } = project({
      'services.yaml': `
        services:
          fine: { target: ./spy.js, eager: true }
          a: { target: ./spy.js, args: ['@b'] }
          b: '@a'
          c: { target: ./no.js }
          d: { value: '\${env:UNSET}' }
          e: { value: '@request' }
          f: { value: 1, Tags: [] }
          g: '@nope'
          request: { provided: true, scope: request }
      `,
      'spy.js': "(await import('node:fs')).writeFileSync(new URL('imported', import.meta.url), '');",
    });
    const { diagnostics } = await failureOf(createContainer(config, { preload: true, envVars: {} }));
    expect(diagnostics.map(({ code }) => code)).toEqual([
      'cycle',
      'unknown-target',
      'missing-env',
      'captive',
      'schema',
      'unknown-service',
    ]);
    for (const diagnostic of diagnostics) {
      expect(diagnostic).toMatchObject({
        severity: 'error',
        file: config,
        path: expect.stringMatching(/^services\./),
      });
    }
    expect(existsSync(path('imported'))).toBe(false);
  });

  it('prints the first 100 errors in full, whatever order they were found in and however many warnings precede them', async () => {
    const lines = (make) => Array.from({ length: 120 }, (_, index) => `  ${make(index)}\n`).join('');
    const yaml = `services:\n${lines((n) => `w${n}: { value: 01 }`)}  a: '@w1x'\n${lines((n) => `s${n}: { valeu: 1 }`)}`;
    const { message, diagnostics } = await failureOf(containerOf(yaml));
    expect(diagnostics).toHaveLength(241);
    expect(message.match(/\^\n/g)).toHaveLength(100);
    expect(message).toMatch(/Did you mean "w1"\?[^]*and 141 more/);
  });

  it('shows only the near part of a long line', async () => {
    const { excerpt } = await onlyDiagnostic(
      `services: { a: { value: [${'1, '.repeat(500)}'@nope'${', 2'.repeat(500)}] } }`,
    );
    const [text, carets] = excerpt.split('\n');
    expect(text.length).toBeLessThan(130);
    expect(text.indexOf("'@nope'")).toBe(carets.indexOf('^^^^^^^'));
  });

  it('lets no control character through to the terminal', async () => {
    const { message } = await failureOf(containerOf('services:\n  a: { value: 1, "\\e[2J": 1 } # \x1b[2J\n'));
    expect(message).toContain('Unknown key');
    expect(message).not.toContain('\x1b');
  });
});
