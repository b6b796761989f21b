import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';

/** Fills in `SOURCE_DIGEST`, which changes with our source, the schema or a bundled package. No build reads another's cache. */
export const sourceDigest = {
  name: 'source-digest',
  options(options) {
    const hash = createHash('sha256');
    for (const file of globSync(['src/**/*.ts', 'schemas/*.json', 'package-lock.json']).sort())
      hash.update(readFileSync(file));
    const define = { SOURCE_DIGEST: JSON.stringify(hash.digest('base64url').slice(0, 22)) };
    return { ...options, transform: { ...options.transform, define } };
  },
};
