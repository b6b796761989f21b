import { expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

it('remembers the working directory across a chdir', async () => {
  const { dir, path } = project(
    {
      'out/.keep': '',
      'main.js': `
        import { getOriginalCwd, toAbsolutePath } from 'wirefile/instantiate';
        process.chdir('out');
        console.log(JSON.stringify([getOriginalCwd(), toAbsolutePath('data/a.csv'), toAbsolutePath(process.cwd())]));`,
    },
    ['wirefile'],
  );
  const { stdout } = await runNode(['main.js'], { cwd: dir });
  expect(JSON.parse(stdout)).toEqual([dir, path('data/a.csv'), path('out')]);
});
