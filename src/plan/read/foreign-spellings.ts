import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, type Tree } from '../../config/tree.js';
import { followPath, splitPath } from '../../data/key-path.js';
import { lookUp } from '../../data/namespaces.js';
import { getOwn } from '../../data/plain-data.js';
import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { respell } from '../../errors/suggest.js';

const TAGGED = /^!tagged(_iterator|_locator)? +([\w.-]+)$/;
const PLACEHOLDER = /%(?:env\((?:(\w+):)*(\w+)\)|([A-Za-z_][\w.-]*))%/g;

/** Symfony's processors of a variable, and our casts for them. */
const CASTS: Record<string, string> = {
  int: '.int',
  float: '.number',
  bool: '.bool',
  json: '.json',
  csv: '.list',
};

const AS_TEXT = 'To keep the text, wrap it in { $literal: … }.';

/** Warns of text that means a tag, a variable or a param in Symfony and node-dependency-injection. Here it is only text. */
export function warnOfForeignSpelling(
  text: string,
  tree: Tree,
  at: Place,
  config: MergedConfig,
  report: Report,
): void {
  const [, form, tag] = text.startsWith('!') ? (TAGGED.exec(text) ?? []) : [];
  if (tag !== undefined) {
    const ours = form === '_locator' ? `{ $taggedMap: ${tag}, as: lazy }` : `{ $tagged: ${tag} }`;
    report.warn('bad-value', at, `"${text}" is passed on as text`, `Write ${ours}. ${AS_TEXT}`);
  }
  if (!text.includes('%')) return;
  for (const [written, processor = '', variable, param = ''] of text.matchAll(PLACEHOLDER)) {
    if (
      variable === undefined &&
      lookUp(param, tree.at.origin.namespace, (path) => hasParam(config, path)) === undefined
    )
      continue;
    const ours =
      variable === undefined ? `\${${param}}` : `\${env${getOwn(CASTS, processor) ?? ''}:${variable}}`;
    report.warn(
      'bad-value',
      at,
      `"${written}" is passed on as text`,
      respell(written, ours, { after: AS_TEXT }),
    );
  }
}

function hasParam({ params }: MergedConfig, path: string): boolean {
  const childOf = (tree: Tree, key: string): { child: Tree } | undefined => {
    const found = child(tree, key);
    return found && { child: found };
  };
  return params !== undefined && followPath(params, splitPath(path), childOf).rest.length === 0;
}
