import { METADATA_KEY, ownMetadata, readClassMetadata, UnreadableMetadata } from './class-metadata.js';
import { readLegacyMetadata } from './legacy-metadata.js';

/**
 * Lets Inversify 8 build a class that 6 or an early 7 has decorated. It would find no injections on the first,
 * and fail on the second. What those versions read themselves stays as it is.
 */
export function upgradeMetadata(target: unknown): void {
  if (typeof target !== 'function') return;
  const { lifecycle } = Object(ownMetadata(METADATA_KEY, target)) as { lifecycle?: unknown };
  if ('postConstructMethodNames' in Object(lifecycle)) return;
  try {
    const metadata = readClassMetadata(target) ?? readLegacyMetadata(target);
    if (metadata) Reflect.defineMetadata(METADATA_KEY, metadata, target);
  } catch (cause) {
    if (!(cause instanceof UnreadableMetadata)) throw cause;
    throw new Error(`The class ${target.name} ${cause.message}`, { cause });
  }
}
