import { expect } from 'vitest';
import { createContainer } from 'wirefile';
import { diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

export const SCAN = 'autoload: [{ from: ./src, recursive: true, scan: true }]\n';
export const AUTOWIRE = 'defaults: { autowire: true }\n';

const options = { envVars: {}, importer: (url) => import(url) };

/** A project with this config, whose other files are under src. */
export function appOf(yaml, sources, others = {}, packages = []) {
  const files = Object.entries(sources).map(([name, text]) => [`src/${name}`, text]);
  const app = project({ 'services.yaml': yaml, ...Object.fromEntries(files), ...others }, packages);
  return {
    ...app,
    open: (more = {}) => createContainer(app.config, { ...options, ...more }),
    /** The one mistake that stops it from loading. */
    async error(more = {}) {
      const errors = (await diagnosticsOf(app.config, more)).filter(({ severity }) => severity === 'error');
      expect(errors, errors.map(({ message }) => message).join('\n')).toHaveLength(1);
      return errors[0];
    },
  };
}

/** What was built, with each instance as the name of its class. */
export function names(value) {
  if (Array.isArray(value)) return value.map(names);
  if (value?.constructor !== Object)
    return typeof value === 'object' && value ? value.constructor.name : value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, names(item)]));
}

/** The fields of a service. */
export async function fieldsOf(app, id, more = {}) {
  return names({ ...(await app.open(more)).get(id) });
}
