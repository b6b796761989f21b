import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

const PAGE = 'src/emit/graph/page';
const ID = '\0graph-page';

async function bundle(entry, options) {
  const { outputFiles } = await build({
    entryPoints: [`${PAGE}/${entry}`],
    bundle: true,
    minify: true,
    write: false,
    legalComments: 'none',
    ...options,
  });
  return outputFiles[0].text;
}

/** Supplies the module that src/emit/graph/page-assets.d.ts declares. */
export const graphPage = {
  name: 'graph-page',
  resolveId: (specifier) => (specifier.endsWith('/page-assets.js') ? ID : null),
  async load(id) {
    if (id !== ID) return null;
    // Every page holds a copy of dagre and its graphlib, so it carries their licence.
    const licence = readFileSync('node_modules/@dagrejs/dagre/LICENSE', 'utf8');
    const banner = { js: `/* This script includes @dagrejs/dagre and @dagrejs/graphlib.\n\n${licence}*/` };
    const assets = {
      script: await bundle('main.ts', { banner, target: 'es2023' }),
      style: await bundle('style.css'),
      body: readFileSync(`${PAGE}/body.html`, 'utf8'),
    };
    return { code: JSON.stringify(assets), moduleType: 'json' };
  },
};
