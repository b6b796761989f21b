import { transform } from 'esbuild';

const inFolder = (pattern) => new RegExp(pattern.replaceAll('/', '[/\\\\]'));

/** What always loads together is one file, since Node pays for each. A group takes in what its files import. */
export const CHUNK_GROUPS = [
  { name: 'language-protocol', test: inFolder('node_modules/vscode-(languageserver|jsonrpc)') },
  { name: 'basics', test: inFolder('src/(data/|errors/|targets/host)') },
  {
    name: 'wiring',
    test: inFolder(
      'src/(wiring/(wire-plan|evaluate/)|plan/referred-names|targets/(load/registry|call-target))',
    ),
  },
  { name: 'options', test: inFolder('src/(config/plan-options|targets/option-rules)') },
  { name: 'container', test: inFolder('src/(assemble\\.ts|container/(options|signals))') },
  { name: 'locate', test: inFolder('src/targets/(target\\.ts|locate/locate|load/node-loader)') },
  { name: 'load-config', test: inFolder('src/load-config\\.ts') },
  { name: 'discover', test: inFolder('src/discover/(match-glob|find-source|list-files)') },
];

/** The groups that read configs and sources. An app's bundler takes whole chunks, so the runtime must need none of these. */
const READERS = ['schema-validator', 'locate', 'load-config'];

/** Throws if `wirefile/runtime` leads to a reader, as it does when such a group takes in a file that the runtime shares. */
export function checkRuntimeChunks(output) {
  const byFile = new Map(output.map((chunk) => [chunk.fileName, chunk]));
  const reached = new Set(['runtime.cjs']);
  for (const file of reached) {
    for (const [, required] of byFile.get(file).code.matchAll(/require\("\.\/([^"]+)"\)/g)) {
      const { name } = byFile.get(required);
      if (READERS.includes(name)) {
        const fix = 'In scripts/chunks.js, add the source file that they share to the group "wiring".';
        throw new Error(
          `Compiled containers would bundle the chunk "${name}", since ${file} needs it. ${fix}`,
        );
      }
      reached.add(required);
    }
  }
}

const EXPORT_GETTER =
  /^Object\.defineProperty\(exports, ['"](\w+)['"], \{\s*enumerable: true,\s*get: function\s*\(\) \{\s*return ([\w$]+);\s*\}\s*\}\);$/gm;
const CONSTANT = /^(?:(?:async )?function\*?|const|class|var(?= [\w$]+ = class\b)) ([\w$]+)/gm;

/** Rolldown exports every name through a getter, which each boot must compile and call. A constant needs none. */
function withPlainExports(code) {
  const constants = new Set([...code.matchAll(CONSTANT)].map(([, name]) => name));
  return code.replace(EXPORT_GETTER, (getter, exported, local) =>
    constants.has(local) ? `exports.${exported} = ${local};` : getter,
  );
}

/** V8 scans all of a chunk at each boot, and takes twice the room for one that has any text outside ASCII. */
export const compactChunks = {
  name: 'compact-chunks',
  async renderChunk(code, { modules }) {
    // Our own code stays readable in a stack trace. A chunk that is nearly all bundled or generated need not.
    const own = Object.entries(modules).filter(([id]) => id.endsWith('.ts'));
    const minify = own.reduce((sum, [, { renderedLength }]) => sum + renderedLength, 0) < code.length / 10;
    const options = {
      format: 'cjs',
      platform: 'node',
      minify,
      lineLimit: minify ? 200 : 0,
      charset: 'ascii',
      legalComments: 'none',
      target: 'node20.19',
    };
    return (await transform(withPlainExports(code), options)).code;
  },
};
