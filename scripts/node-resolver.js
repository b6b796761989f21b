/** Each piece of the source of import-meta-resolve's package.json reader, and what takes its place. */
const CHANGES = [
  // Node reads a package.json that starts with a byte order mark, and this copy of Node's resolver does not.
  ['JSON.parse(string)', 'JSON.parse(string.trim())'],
  // It would keep each package.json for the life of the process, so the language server would never see an edit.
  ['cache.set(jsonPath, result)', ''],
];

export const nodeResolver = {
  name: 'node-resolver',
  transform(code, id) {
    if (!/import-meta-resolve[/\\]lib[/\\]package-json-reader\.js$/.test(id)) return null;
    return CHANGES.reduce((text, [before, after]) => {
      if (!text.includes(before)) this.error(`import-meta-resolve no longer has "${before}".`);
      return text.replace(before, after);
    }, code);
  },
};
