import { maskSource } from '../../errors/mask-source.js';
import { isSecretKey, MASK } from '../../errors/secrets.js';
import type { Lookup, Template } from '../../plan/value.js';

/** How much of a text is masked. */
export type Masking =
  /** As it is. */
  | 'none'
  /** Without what looks like a password, such as the one in a URL. */
  | 'passwords'
  /** The whole text is a secret, so only the names of its `${…}` are shown. */
  | 'all';

/** What a secret looks like inside `text`, masked. The masks do not give away its length. */
export function maskText(text: string): string {
  const masked = maskSource(text);
  return masked === text ? text : masked.replace(/\*+/g, MASK);
}

/** The text that `parseTemplate` reads as `parts`. */
export function writeTemplate(parts: Template, masking: Masking): string {
  const lookups: string[] = [];
  // Lookups are numbered while the text is masked, so that a URL is seen whole and no lookup is cut in two.
  const outline = parts
    .map((part) => {
      if (typeof part !== 'string') return `\${${lookups.push(writeLookup(part, masking)) - 1}}`;
      return masking === 'all' ? MASK : part.replaceAll('${', () => '$${');
    })
    .join('');
  return (masking === 'passwords' ? maskText(outline) : outline).replace(
    /(?<!\$)\$\{(\d+)\}/g,
    (_, index: string) => lookups[Number(index)] ?? '',
  );
}

export function writeLookup(lookup: Lookup, masking: Masking): string {
  // The name of a secret is not one.
  const nameMasking = masking === 'all' ? 'passwords' : masking;
  switch (lookup.kind) {
    case 'param':
      return `\${${lookup.path}}`;
    case 'env': {
      const { name, cast, optional, fallback } = lookup;
      const isSecret = masking !== 'none' && isSecretKey(name);
      const otherwise = fallback ? `:-${writeTemplate(fallback, isSecret ? 'all' : masking)}` : '';
      return `\${env${cast ? `.${cast}` : ''}${optional ? '?' : ''}:${name}${otherwise}}`;
    }
    case 'resolver':
      return `\${${lookup.name}:${writeTemplate(lookup.key, nameMasking)}}`;
    default:
      return `\${${lookup.kind}:${writeTemplate(lookup.path, nameMasking)}}`;
  }
}
