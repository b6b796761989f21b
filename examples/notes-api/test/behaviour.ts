import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { RuntimeOptions } from 'wirefile/runtime';
import type { Note } from '../src/note-repository.js';
import { RecordingMailer } from './doubles.js';

/** As much of a container as these tests use, whether it has generated types or not. */
interface App {
  get(id: 'server'): unknown;
  start(): Promise<void>;
  dispose(): Promise<void>;
}

/** What the API does, as tests of any container that `create` makes: one read from YAML, or a compiled one. */
export function describeNotesApi(
  name: string,
  create: (options: Pick<RuntimeOptions, 'envVars' | 'values'>) => Promise<App>,
): void {
  describe(name, () => {
    const mailer = new RecordingMailer();
    const lines: Record<string, unknown>[] = [];
    let container: App | undefined;
    let url: string;

    const post = (body: unknown, path = '/notes'): Promise<Response> =>
      fetch(`${url}${path}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });

    beforeAll(async () => {
      const logger = pino({}, { write: (line) => lines.push(JSON.parse(line)) });
      container = await create({ envVars: { PORT: '0' }, values: { mailer, logger } });
      await container.start();
      ({ url } = container.get('server') as { url: string });
    });
    afterAll(() => container?.dispose());

    it('listens on loopback', () => {
      expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    });

    it('says that it is ready', async () => {
      const response = await fetch(`${url}/ready`);
      expect([response.status, await response.json()]).toMatchObject([200, { ok: true, state: 'ready' }]);
    });

    it('stores a note and returns it', async () => {
      const text = "Robert'); drop table notes; -- é";
      const created = await post({ text });
      const note = await created.json();
      expect(created.status).toBe(201);
      expect(note).toEqual({ id: expect.any(Number), text });
      expect(await (await fetch(`${url}${created.headers.get('location')}`)).json()).toEqual(note);
      expect(await (await fetch(`${url}/notes`)).json()).toContainEqual(note);
    });

    it('stores several notes from one request', async () => {
      const created = await post([{ text: 'One' }, { text: 'Two' }], '/notes/batch');
      expect([created.status, await created.json()]).toMatchObject([201, [{ text: 'One' }, { text: 'Two' }]]);
    });

    it('mails the editor about a new note', async () => {
      const { id } = (await (await post({ text: 'Buy milk' })).json()) as Note;
      expect(mailer.sent).toContainEqual({
        to: 'editor@example.com',
        subject: `New note ${id}`,
        text: 'Buy milk',
      });
    });

    it('answers 404 for a note that is not there', async () => {
      expect((await fetch(`${url}/notes/999999`)).status).toBe(404);
    });

    it('answers 400 for bad input', async () => {
      for (const body of [{}, { text: '' }, { text: 'a\0b' }]) expect((await post(body)).status).toBe(400);
      for (const id of ['one', 2 ** 31]) expect((await fetch(`${url}/notes/${id}`)).status).toBe(400);
    });

    it('logs each of many overlapping requests under its own id', async () => {
      const responses = await Promise.all(Array.from({ length: 20 }, (_, n) => post({ text: `Note ${n}` })));
      for (const response of responses) {
        const { id } = (await response.json()) as Note;
        expect(lines.filter((line) => line.requestId === response.headers.get('x-request-id'))).toMatchObject(
          [
            { msg: 'request received', method: 'POST' },
            { msg: 'note stored', noteId: id },
          ],
        );
      }
    });
  });
}
