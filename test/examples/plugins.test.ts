import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { project, repository } from '../support/project.js';

const REVIEW = 'requiredFields: ok\nemail: ok\npassword: needs 12 characters\n';

describe('the plugins example', () => {
  it('runs the validators in its folder', async () => {
    const result = await runNode(['examples/plugins/main.js'], { cwd: repository });
    expect(result).toMatchObject({ status: 0, stdout: REVIEW, stderr: '' });
  });

  it('picks up a validator whose file is dropped in', async () => {
    const { dir, path } = project({}, ['wirefile']);
    cpSync(join(repository, 'examples/plugins'), dir, { recursive: true });
    cpSync(path('spare/reserved-name.js'), path('validators/reserved-name.js'));
    const result = await runNode(['main.js'], { cwd: dir });
    expect(result).toMatchObject({ status: 0, stdout: `${REVIEW}reservedName: is taken\n` });
  });
});
