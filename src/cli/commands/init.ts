import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { parse } from 'yaml';
import { findDefaultFile, isConfigFile } from '../../config/find-files.js';
import { relativeSpecifier } from '../../data/file-paths.js';
import { displayPath } from '../../errors/diagnostic.js';
import { Report } from '../../errors/report.js';
import { WirefileError } from '../../errors/wirefile-error.js';
import { findPackage } from '../../project/find-package.js';
import { addExamples, UsageError } from '../flags.js';
import { sampleFor } from '../init/sample.js';
import { print } from '../terminal.js';
import { cannotWrite } from '../write-output.js';

export function define(command: Command): void {
  command
    .argument('[file]', 'the config to write (default: services.yaml)')
    .summary('write a small working project')
    .description(
      'Writes a config and a class for it to wire. With TypeScript and tsx installed, it also writes an entry point and a tsconfig.json. It overwrites nothing.',
    )
    .action(init);
  addExamples(command, 'init', 'init config/services.json');
}

function init(named: string | undefined): void {
  const file = resolve(named ?? findDefaultFile(process.cwd(), new Report()) ?? 'services.yaml');
  if (!isConfigFile(file)) throw new UsageError('The name of the config must end in .yaml, .yml or .json.');
  const dir = dirname(file);
  const { config, module, source, extras, build, advice } = sampleFor(file);
  const files = new Map([
    [file, configText(file, config)],
    [join(dir, module), source],
  ]);
  for (const [name, text] of Object.entries(extras))
    if (!existsSync(join(dir, name))) files.set(join(dir, name), text);
  createAll(files);
  const argument = named === undefined ? '' : ` ${displayPath(file)}`;
  print(`Wrote ${new Intl.ListFormat('en-GB').format([...files.keys()].map(displayPath))}. Next:\n`);
  for (const line of [`npx wirefile check${argument}`, `npx wirefile run${argument}`, ...build])
    print(`  ${line}`);
  if (advice) print(`\n${advice}`);
}

function configText(file: string, config: string): string {
  const $schema = schemaPath(dirname(file));
  if (!/\.jsonc?$/i.test(file)) return `# yaml-language-server: $schema=${$schema}\n\n${config}`;
  return `${JSON.stringify({ $schema, ...(parse(config) as object) }, undefined, 2)}\n`;
}

/** The project's own copy is named by its link in node_modules, which outlasts an upgrade. */
function schemaPath(dir: string): string {
  const inPackage = (root: string): string => join(root, 'schemas', 'wirefile.schema.json');
  const installed = findPackage('wirefile', dir);
  const own = fileURLToPath(new URL('..', import.meta.url));
  const schema =
    installed !== undefined && existsSync(inPackage(installed)) ? inPackage(installed) : inPackage(own);
  return relativeSpecifier(dir, schema);
}

/** Writes all of the files or none. */
function createAll(files: ReadonlyMap<string, string>): void {
  const created: string[] = [];
  for (const [file, text] of files) {
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text, { flag: 'wx' });
      created.push(file);
    } catch (cause) {
      for (const done of created) rmSync(done);
      const { code, path } = cause as NodeJS.ErrnoException;
      if (code !== 'EEXIST' || path !== file) throw cannotWrite(file, cause);
      const fix = 'Move it away, or name a config in another folder.';
      throw new WirefileError(
        'bad-value',
        `${displayPath(file)} exists already, so nothing was written. ${fix}`,
      );
    }
  }
}
