import type { Node } from '@babel/types';
import { globSync } from 'tinyglobby';
import { pathWithin } from '../../data/file-paths.js';
import { readText } from '../../data/read-text.js';
import { Packages } from '../../project/packages.js';
import { constructedIn, nodesOfText } from '../../source/syntax-nodes.js';

const SOURCES = '**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}';
const NOT_THE_APP = ['**/node_modules/**', '**/{test,tests,__tests__}/**', '**/*.{test,spec}.*'];
const BINDING_CLASSES = ['Container', 'ContainerModule', 'AsyncContainerModule'];

/** A file of the project around `dir` that makes an Inversify module or container. */
export function findOwnBindings(dir: string): string | undefined {
  const files = globSync(SOURCES, {
    cwd: new Packages().around(dir)?.root ?? dir,
    ignore: NOT_THE_APP,
    absolute: true,
    followSymbolicLinks: false,
  });
  const isFar = (file: string): number => Number(pathWithin(dir, file) === undefined);
  return files
    .sort((a, b) => isFar(a) - isFar(b) || a.localeCompare(b, 'en'))
    .find((file) => {
      const text = readText(file);
      // Most files are ruled out without being parsed.
      const mayHave = typeof text === 'string' && text.includes('inversify') && text.includes('Container');
      return mayHave && makesBindings(nodesOfText(text, file) ?? []);
    });
}

function makesBindings(nodes: readonly Node[]): boolean {
  const constructed = constructedIn(nodes);
  const namesInversify = nodes.some(
    (node) => node.type === 'StringLiteral' && node.value.includes('inversify'),
  );
  return namesInversify && BINDING_CLASSES.some((name) => constructed.has(name));
}
