import { describe, expect, it } from 'vitest';
import { disposeOnSignal } from 'wirefile';
import * as runtime from 'wirefile/runtime';
import { launch } from '../support/process.js';
import { project } from '../support/project.js';
import { wire } from '../support/services.js';

/** Runs an app whose one service has these hooks. It leaves a timer running, as a careless library would. */
function start({ start = '', stop = '', more = '' }, env = {}) {
  const main = `
    import { setTimeout as sleep } from 'node:timers/promises';
    import { createContainer, disposeOnSignal } from 'wirefile';
    const target = () => ({
      async start() { ${start} },
      async stop() { console.log('stopping'); ${stop}; console.log('stopped'); },
    });
    setInterval(() => {}, 1000);
    const container = await createContainer({ services: { job: { target, start: 'start', stop: 'stop' } } });
    disposeOnSignal(container);
    ${more}
    await container.start();
    console.log('started');`;
  const cwd = project({ 'main.js': main }, ['wirefile']).dir;
  return launch(process.execPath, ['main.js'], { cwd, env: { npm_lifecycle_script: undefined, ...env } });
}

async function signalled({ child, printed, exited }, signal = 'SIGTERM', when = /started/) {
  await printed(when);
  child.kill(signal);
  return exited;
}

describe('disposeOnSignal', () => {
  it.each(['SIGINT', 'SIGTERM'])('disposes on %s, and ends the process', async (signal) => {
    expect(await signalled(start({}), signal)).toMatchObject({
      status: 0,
      stdout: 'started\nstopping\nstopped\n',
      stderr: `Stopping on ${signal}. A second signal exits at once.\n`,
    });
  });

  it('exits at once on a second signal', async () => {
    const app = start({ stop: "process.kill(process.pid, 'SIGTERM'); await sleep(9000)" });
    expect(await signalled(app)).toMatchObject({ status: 143, stdout: 'started\nstopping\n' });
  });

  it('takes the signal that npm passes on for the same Ctrl-C', async () => {
    const hooks = { more: 'performance.now = () => 0;', stop: "process.emit('SIGINT', 'SIGINT')" };
    const app = start(hooks, { npm_lifecycle_script: 'node main.js' });
    expect(await signalled(app, 'SIGINT')).toMatchObject({
      status: 0,
      stdout: 'started\nstopping\nstopped\n',
    });
  });

  it('prints a failure to stop, and exits 1', async () => {
    const { status, stderr } = await signalled(start({ stop: "throw new Error('Stuck')" }));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/dispose-failed[^]*"job".*Stuck/)]);
  });

  it('undoes a start that the signal interrupts, which is no failure', async () => {
    const app = start({
      start: "await new Promise((go) => (process.once('SIGTERM', go), console.log('waiting')))",
    });
    const { status, stdout } = await signalled(app, 'SIGTERM', /waiting/);
    expect([status, stdout]).toEqual([0, 'waiting\nstopping\nstopped\n']);
  });

  it('finishes the disposal after a crash, and exits 1', async () => {
    const app = start({ stop: "Promise.reject(new Error('Lost')); await sleep(10)" });
    const { status, stdout, stderr } = await signalled(app);
    expect([status, stdout, stderr]).toEqual([
      1,
      'started\nstopping\nstopped\n',
      expect.stringMatching(/Lost/),
    ]);
  });

  it('ends the process only when every container is disposed', async () => {
    const more = "disposeOnSignal({ dispose: async () => { await sleep(10); console.log('other'); } });";
    expect((await signalled(start({ more }))).stdout).toBe('started\nother\nstopping\nstopped\n');
  });

  it('gives a function that removes the handlers', async () => {
    const count = () => process.listenerCount('SIGINT') + process.listenerCount('SIGTERM');
    const before = count();
    const [first, second] = [disposeOnSignal(await wire({})), runtime.disposeOnSignal(await wire({}))];
    first();
    first();
    expect(count()).toBe(before + 2);
    second();
    expect(count()).toBe(before);
  });

  it('refuses what is not a container', () => {
    expect(() => disposeOnSignal(wire({}))).toThrow(/await createContainer/);
  });
});
