import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { captureWarnings, containerOfFiles, onlyDiagnostic, targets } from '../support/config.js';
import { containerOf, diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

describe('an edit beside <<', () => {
  const base = 'x-base: &base { list: [1], sort: 1, port: 1, deep: { list: [1], a: 1, b: 2 } }\n';

  it('applies to the args of the anchor, which stay as they are for others', async () => {
    const yaml = `
      x-base: &base { target: echo, args: [1] }
      services:
        a: { <<: *base, args: { $append: [2] } }
        b: { args: { $append: [3] }, <<: *base }
        c: *base
    `;
    const container = await containerOf(yaml, { targets });
    expect(['a', 'b', 'c'].map((id) => container.get(id))).toEqual([[1, 2], [1, 3], [1]]);
  });

  it.each([
    ['<<: *base, deep: { list: { $append: [2] } }', 'deep', { list: [1, 2], a: 1, b: 2 }],
    ['<<: *base, deep: { a: { $remove: true } }', 'deep', { list: [1], b: 2 }],
    ['<<: *base, deep: { a: 5 }', 'deep', { a: 5 }],
    ['<<: *base, deep: { $replace: { a: 5 } }', 'deep', { a: 5 }],
    ['<<: *base, port: { $remove: true }', 'port', undefined],
    ['<<: [{ list: { $append: [2] } }, *base], list: { $append: [3] }', 'list', [1, 2, 3]],
  ])('{ %s }', async (keys, key, expected) => {
    const warnings = captureWarnings();
    expect((await containerOf(`${base}params: { it: { ${keys} } }`)).param('it')[key]).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  it('adds to an earlier layer if the anchor does, and may remove a service of the anchor', async () => {
    const live = `
      x-more: &more { list: { $append: [2] } }
      x-all: &all { a: { value: 1 }, b: { value: 2 } }
      params: { <<: *more, list: { $append: [3] } }
      services: { <<: *all, b: { $remove: true } }
    `;
    const container = await containerOfFiles(
      { 'services.yaml': 'params: { list: [1] }', 'services.live.yaml': live },
      { env: 'live' },
    );
    expect([container.param('list'), container.ids]).toEqual([[1, 2, 3], ['a']]);
  });

  it('cannot append to what is no list', async () => {
    expect(await onlyDiagnostic(`${base}params: { <<: *base, port: { $append: [2] } }`)).toMatchObject({
      line: 2,
      message: '"$append" adds to a value that is not a list',
    });
  });
});

describe('a message from the YAML parser', () => {
  it.each([
    ['params:\n  a: &b: 1', 'Anchor ending in : is ambiguous'],
    ['params:\n  a: &b 1\n  c: *b:', 'Alias ending in : is ambiguous'],
    ['params: { a: ["b" "c"] }', 'Missing , or : between flow sequence items'],
  ])('is whole for %j', async (yaml, message) => {
    expect((await onlyDiagnostic(yaml)).message).toBe(message);
  });
});

describe('a slip in YAML', () => {
  it.each([
    ["params:\n  a: 'it''s\n", { line: 2, column: 6, message: 'This quote is not closed' }],
    ['params:\n  a: [\n    ${b},\n  ]', { line: 3, column: 5, hint: "Quote it: '${b}'" }],
  ])('is found where it starts in %j', async (yaml, expected) => {
    expect(await onlyDiagnostic(yaml)).toMatchObject(expected);
  });
});

describe('a slip in JSON', () => {
  it.each([
    ['```json\n{}\n```', 'code fence'],
    ['{ "params": { "a": NaN } }', 'no such word'],
    ["{ 'params': {} }", 'straight double quotes'],
    ['{ "params": { "a": “b” } }', 'straight double quotes'],
    ['{ "params": { "a": "C:\\data" } }', 'each backslash twice'],
    ['{ "params": { "a": "C:\\users" } }', 'each backslash twice'],
  ])('is named in %j', async (text, hint) => {
    expect(await diagnosticsOf(project({ 'a.json': text }).path('a.json'))).toMatchObject([
      { code: 'syntax', line: 1, hint: expect.stringContaining(hint) },
    ]);
  });
});

describe('an instance of a subclass of Array in a config object', () => {
  class Path extends Array {}
  const path = Path.of('@nope');

  it('is passed on as it is', async () => {
    const source = {
      params: { path },
      services: {
        value: { value: path },
        param: { value: '${path}' },
        option: { value: '${given.path}' },
        args: { target: ({ tags }) => tags, args: { tags: path } },
        inline: { value: { $inline: { target: (first) => first, args: [path] } } },
      },
    };
    const options = { params: { given: { path } } };
    const plan = await loadPlan(source, { params: { given: { path: 1 } } });
    for (const container of [await createContainer(source, options), await createContainer(plan, options)]) {
      for (const id of container.ids) expect(container.get(id), id).toBe(path);
      expect(container.param('path')).toBe(path);
      expect(container.param('path[0]')).toBe('@nope');
    }
    for (const from of [source, plan]) {
      await expect(createContainer(from, { params: { 'path[0]': 1 } })).rejects.toThrow('Set all of it');
    }
  });

  it('is a list where the format asks for one', async () => {
    const services = {
      a: { value: 1, tags: Path.of('t') },
      b: {
        select: 'value',
        cases: { value: { target: targets.echo, args: Path.of({ $tagged: 't' }, '@a') } },
      },
    };
    expect((await createContainer({ services })).get('b')).toEqual([[1], 1]);
  });
});
