/** The classes of a graph as source files, which are the same for every contestant. */
export class App {
  constructor(graph, { fileEach = false } = {}) {
    this.graph = graph;
    /** The services that have a class, each with its `name` and `file`. */
    this.classes = graph
      .filter(({ provided }) => !provided)
      .map((service) => ({
        ...service,
        name: service.id[0].toUpperCase() + service.id.slice(1),
        file: fileEach ? `./src/${service.id}.js` : './src/classes.js',
      }));
    this.hasScopes = graph.some(({ provided }) => provided);
  }

  /** The text of each source file, by path. */
  get files() {
    return Object.fromEntries(
      [...this.#byFile()].map(([file, classes]) => [file, lines(classes, classSource)]),
    );
  }

  /** The statements that import every class. */
  get imports() {
    return lines([...this.#byFile()], ([file, classes]) => {
      return `import { ${classes.map(({ name }) => name).join(', ')} } from '${file}';`;
    });
  }

  #byFile() {
    const files = new Map(this.classes.map(({ file }) => [file, []]));
    for (const service of this.classes) files.get(service.file).push(service);
    return files;
  }
}

export function lines(items, toLine) {
  return items.map(toLine).join('\n');
}

/** `['@a', '@b']`, as both YAML formats write references. */
export function references(ids) {
  return `[${ids.map((id) => `'@${id}'`).join(', ')}]`;
}

function classSource({ id, name, needs }) {
  const assignments = needs.map((need) => `this.${need} = ${need};`).join(' ');
  return `export class ${name} { static id = '${id}'; constructor(${needs.join(', ')}) { ${assignments} } }`;
}
