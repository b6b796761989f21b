import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createContainer } from 'wirefile';
import type { Services } from '../src/services.generated.js';
import { describeNotesApi } from './behaviour.js';
import { MemoryRepository, RecordingMailer } from './doubles.js';

const config = new URL('../services.yaml', import.meta.url);
const envVars = { LOG_LEVEL: 'silent' };
// Vitest then loads the targets, so they are the very classes that this file imports.
const importer = (url: string): Promise<unknown> => import(url);

describeNotesApi('the notes API', (options) => createContainer(config, { ...options, importer }));

describe('doubles', () => {
  it('come from an override file', async () => {
    const overrides = new URL('doubles.yaml', import.meta.url);
    const container = await createContainer<Services>(config, { overrides, envVars, importer });
    onTestFinished(() => container.dispose());

    await container.runInScope({ requestId: 'test' }, (scope) => scope.get('noteService').create('Hello'));

    expect(container.get('noteRepository')).toBeInstanceOf(MemoryRepository);
    expect(container.get('noteRepository')).toMatchObject({ notes: [{ id: 1, text: 'Hello' }] });
    expect(container.get('mailer')).toBeInstanceOf(RecordingMailer);
    expect(container.get('mailer')).toMatchObject({ sent: [{ subject: 'New note 1' }] });
  });

  it('come from values', async () => {
    const repository = new MemoryRepository();
    const mailer = { send: vi.fn().mockRejectedValue(new Error('The mail server is down')) };
    const container = await createContainer<Services>(config, {
      values: { noteRepository: repository, mailer },
      envVars,
      importer,
    });
    onTestFinished(() => container.dispose());

    await container.runInScope({ requestId: 'test' }, (scope) => scope.get('noteService').create('Hello'));

    expect(mailer.send).toHaveBeenCalledOnce();
    expect(repository.notes).toEqual([{ id: 1, text: 'Hello' }]);
  });
});
