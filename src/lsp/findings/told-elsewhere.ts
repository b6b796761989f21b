import { identityOf } from '../../check/findings.js';
import { checkSchema } from '../../config/schema/check-schema.js';
import type { Diagnostic } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import { namesOurSchema } from '../workspace/recognize.js';
import type { TextFile } from '../workspace/text-file.js';

const SCHEMA_FINDINGS = new WeakMap<TextFile, Set<string>>();

/** Whether another tool has this file's schema, and so offers its keys and reports what breaks it. */
export function hasSchemaElsewhere(file: TextFile, checkedElsewhere: readonly unknown[]): boolean {
  return checkedElsewhere.includes(file.isJson ? 'json' : 'yaml') && namesOurSchema(file);
}

/**
 * Whether that tool reports this too: it is what the schema alone finds. Syntax errors are always ours to report,
 * since they say what to quote, and why nothing else is checked.
 */
export function isToldElsewhere(
  finding: Diagnostic,
  file: TextFile,
  checkedElsewhere: readonly unknown[],
): boolean {
  if (finding.code !== 'schema' || !hasSchemaElsewhere(file, checkedElsewhere)) return false;
  let identities = SCHEMA_FINDINGS.get(file);
  if (!identities) {
    const [report, { tree }] = [new Report(), file.parse()];
    report.addSource(file.path, file.text);
    if (tree) checkSchema(tree, report);
    SCHEMA_FINDINGS.set(file, (identities = new Set(report.diagnostics.map(identityOf))));
  }
  return identities.has(identityOf(finding));
}
