import { basename, resolve } from 'node:path';

const SOURCE = resolve('src');

/** A `require` of one of our own files becomes a chunk, which is loaded when that line runs. */
export const lazyChunks = {
  name: 'lazy-chunks',
  async resolveId(specifier, importer, { kind }) {
    if (kind !== 'require-call' || !specifier.startsWith('.') || !importer.startsWith(SOURCE)) return null;
    const { id } = await this.resolve(specifier, importer);
    const fileName = `${basename(id, '.ts')}.cjs`;
    this.emitFile({ type: 'chunk', id, fileName });
    return { id: `./${fileName}`, external: true };
  },
};
