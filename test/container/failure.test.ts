import { describe, expect, it } from 'vitest';
import { createContainer, WirefileError } from 'wirefile';
import { failureOf } from '../support/errors.js';
import { project } from '../support/project.js';
import { wire } from '../support/services.js';

describe('errors', () => {
  it('suggest the id that was meant', async () => {
    const container = await wire({ mailer: { value: 1 } });
    const error = await failureOf(container.getAsync('mailr'));
    expect(error).toBeInstanceOf(WirefileError);
    expect(error).toMatchObject({
      code: 'unknown-service',
      message: expect.stringContaining('Did you mean "mailer"?'),
    });
  });

  it.each(['a string', undefined, new Error('boom')])(
    'keep what was thrown as the cause: %s',
    async (thrown) => {
      const target = () => {
        throw thrown;
      };
      const container = await wire({
        db: { target, scope: 'transient' },
        users: { target: () => ({}), args: ['@db'] },
        app: { target: () => ({}), args: ['@users'] },
      });
      const error = await failureOf(() => container.get('app'));
      expect(error).toMatchObject({ code: 'build-failed', serviceId: 'db', chain: ['app', 'users', 'db'] });
      expect(error).toHaveProperty('cause', thrown);
    },
  );

  it('name the place in the config, and hide secrets that the cause repeats', async () => {
    const { config } = project({
      'services.yaml': "services:\n  db: { target: connect, args: ['${env:URL}'] }",
    });
    const connect = (url) => {
      throw new Error(`cannot reach ${url}`);
    };
    const container = await createContainer(config, {
      targets: { connect },
      envVars: { URL: 'db://top-secret' },
    });
    const error = await failureOf(() => container.get('db'));
    expect(error).toMatchObject({ file: config, line: 2, column: 3, path: 'services.db' });
    expect(error.message).toContain('cannot reach ***');
    expect(error.message).toContain('services.yaml:2:3');
  });

  it('are wrapped once when a constructor asks for the service that fails', async () => {
    const cause = new Error('boom');
    const container = await wire({
      db: { target: () => Promise.reject(cause) },
      users: { target: (db) => db(), args: [{ $lazyAsync: 'db' }], policy: 'ignore' },
      app: { target: () => ({}), args: ['@users'] },
    });
    const error = await failureOf(container.getAsync('app'));
    expect(error).toMatchObject({ serviceId: 'db', chain: ['app', 'users', 'db'] });
    expect(error.cause).toBe(cause);
  });

  it('say when a hook names no method, and no policy hides that', async () => {
    const container = await wire({ set: { target: 'global#Set', calls: ['claer'], policy: 'ignore' } });
    expect(() => container.get('set')).toThrow('has no member "claer". Did you mean "clear"?');
  });
});
