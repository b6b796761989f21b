import { createContainer } from 'wirefile';

/** A container of these services, written as a config object. */
export function wire(services, options = {}) {
  return createContainer({ services }, { envVars: {}, ...options });
}

export function deferred() {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}

export const never = () => new Promise(() => {});
export const tick = () => new Promise((resolve) => setImmediate(resolve));

/** Makes factories whose instances write what happens to them in `log`. */
export function recorder() {
  const log = [];
  const instance = (name, needs = []) => ({
    name,
    needs,
    start: () => void log.push(`start ${name}`),
    stop: () => void log.push(`stop ${name}`),
    [Symbol.dispose]: () => void log.push(`dispose ${name}`),
  });
  const service = (name, args = [], keys = {}) => ({
    target: (...needs) => instance(name, needs),
    args,
    ...keys,
  });
  return { log, instance, service };
}
