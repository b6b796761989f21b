import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const SOURCE = resolve(import.meta.dirname, '../src');
const nameOf = (file) => relative(SOURCE, file).replaceAll(sep, '/');

/** What a file imports or requires of ours, types too. */
function importsOf(file, text = readFileSync(file, 'utf8')) {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ to: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')), pos }))
    .filter(({ to }) => to.startsWith(SOURCE) && existsSync(to));
}

const known = new Map();

/** The files that lead from `from` to `goal`, if any do. */
function pathTo(goal, from, seen = new Set()) {
  if (from === goal) return [goal];
  if (seen.has(from)) return undefined;
  seen.add(from);
  if (!known.has(from)) known.set(from, importsOf(from));
  for (const { to } of known.get(from)) {
    const rest = pathTo(goal, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** An ESLint rule. Its option lists folders, and a file imports only from its own and earlier ones, never in a loop. */
export const importOrder = {
  meta: { type: 'problem', schema: [{ type: 'array', items: { type: 'string' } }] },
  create: ({ filename, sourceCode, options: [folders], report }) => ({
    Program(node) {
      // The longest listed folder that holds the file. "" stands for the top level alone.
      const folderOf = (file) =>
        folders
          .filter((folder) =>
            folder === '' ? !nameOf(file).includes('/') : nameOf(file).startsWith(`${folder}/`),
          )
          .sort((a, b) => b.length - a.length)[0];
      const rankOf = (file) => folders.indexOf(folderOf(file));
      if (rankOf(filename) === -1)
        return report({ node, message: 'Give this folder its place in .eslintrc.cjs.' });

      const imports = importsOf(filename, sourceCode.text);
      known.set(filename, imports);
      for (const { to, pos } of imports) {
        const loc = sourceCode.getLocFromIndex(pos);
        const loop = pathTo(filename, to);
        if (rankOf(to) > rankOf(filename))
          report({ loc, message: `${nameOf(to)} comes later in the order of folders.` });
        else if (loop) report({ loc, message: `These import each other: ${loop.map(nameOf).join(' → ')}.` });
      }
    },
  }),
};
