// A workload has one or more `cases`. Each is an app and the main.js that measures it, and gives named figures.
// A case with `isFirstBoot` runs with no cache on disk.
// `columns` picks the figures to print, and `targets` compares them. Both name a figure as "case.figure".
import { App } from './app.js';
import { PEERS } from './contestants/index.js';
import { application, requestGraph, rootsOf, transientTree } from './graphs.js';

const literal = JSON.stringify;
const SCOPES = 1_000_000;

/** A program that prints what a function of measure.js gives. */
function measuring(name, args, imports = "import * as wiring from './wiring.js';") {
  return `import { ${name} } from 'bench/measure.js';
${imports}
console.log(JSON.stringify(await ${name}(${args.join(', ')})));`;
}

function getting(graph, ids) {
  return { app: new App(graph), main: () => measuring('gets', ['wiring', literal(graph), literal(ids)]) };
}

/** It prints no figure: its process is timed from outside. */
function booting(graph, used, bundled = false) {
  const main = `import { checkerFor } from 'bench/check.js';
import { get } from './wiring.js';
const check = checkerFor(${literal(used)});
for (const id of ${literal(rootsOf(used))}) check(id, get(id));
console.log('{}');`;
  return { app: new App(graph, { fileEach: true }), main: () => main, bundled };
}

function loading(count) {
  const graph = application(count);
  const main = ({ polyfill, library }) => {
    const imports = [polyfill, library, './src/classes.js']
      .filter(Boolean)
      .map((name) => `import '${name}';`);
    const args = ["() => import('./wiring.js')", literal(graph), literal(rootsOf(graph))];
    return measuring('loadAndBuild', args, imports.join('\n'));
  };
  return { app: new App(graph), main, isFirstBoot: true };
}

const versus = (figure, peer, most) => ({
  label: `against ${peer}`,
  most,
  value: (read) => read('wirefile', figure) / read(peer, figure),
});

const versusFastest = (figure, most, except) => ({
  label: `against the fastest ${except ? 'other ' : ''}peer`,
  most,
  value(read, takesPart) {
    const peers = PEERS.filter((peer) => peer.name !== except && takesPart(peer));
    return read('wirefile', figure) / Math.min(...peers.map(({ name }) => read(name, figure)));
  },
});

const growth = (label, figure) => ({
  label: `${label}, 20,000 against 2,000`,
  most: 11,
  value: (read) => read('wirefile', `large.${figure}`) / read('wirefile', `small.${figure}`),
});

const singletons = application(50);
const tree = transientTree();
const request = requestGraph();
const app = application(200);

export const WORKLOADS = {
  singleton: {
    title: '`get` of built singletons, cycling over 50 ids',
    rounds: 5,
    cases: () => ({
      get: getting(
        singletons,
        singletons.map(({ id }) => id),
      ),
    }),
    columns: { 'ns a get': 'get.time' },
    targets: [versusFastest('get.time', 1), versus('get.time', 'hand-written', 1)],
  },
  transient: {
    title: '`get` of a tree of 13 transients',
    rounds: 9,
    cases: () => ({ get: getting(tree, rootsOf(tree)) }),
    columns: { 'ns a tree': 'get.time' },
    targets: [versus('get.time', 'inversify-jit', 0.9), versusFastest('get.time', 1, 'inversify-jit')],
  },
  scope: {
    title: 'Open a scope with one value, build three request services, dispose',
    rounds: 9,
    cases: () => ({
      serve: { app: new App(request), main: () => measuring('scopes', ['wiring', literal(request)]) },
    }),
    columns: { 'ns a scope': 'serve.time' },
    targets: [versusFastest('serve.time', 0.8)],
  },
  boot: {
    title: 'Whole-process boot of 200 services in 200 files',
    rounds: 11,
    cases: () => ({ boot: booting(app, app), first: { ...booting(app, app), isFirstBoot: true } }),
    columns: { ms: 'boot.process', 'ms, first boot': 'first.process' },
    targets: [
      versus('boot.process', 'node-dependency-injection', 0.7),
      versus('boot.process', 'inversify', 0.9),
      { ...versus('first.process', 'inversify', 1.25), label: 'first boot, against inversify' },
    ],
  },
  partial: {
    title: 'Whole-process boot that uses 10 of the 200',
    rounds: 11,
    cases: () => ({ boot: booting(app, app.slice(0, 10)) }),
    columns: { ms: 'boot.process' },
    targets: [versus('boot.process', 'inversify', 0.8)],
  },
  bundled: {
    title: 'Whole-process boot of the 200, compiled and bundled',
    rounds: 11,
    cases: () => ({ boot: booting(app, app, true) }),
    columns: { ms: 'boot.process' },
    targets: [versus('boot.process', 'inversify', 1.3)],
  },
  scale: {
    title: 'Loading and building 2,000 and 20,000 services',
    rounds: 3,
    cases: () => ({ small: loading(2000), large: loading(20_000) }),
    columns: {
      'ms, 2,000': 'small.time',
      'ms, 20,000': 'large.time',
      'MB kept, 2,000': 'small.heap',
      'MB kept, 20,000': 'large.heap',
      'peak MB, 2,000': 'small.peak',
      'peak MB, 20,000': 'large.peak',
    },
    targets: [
      { ...versus('large.time', 'inversify', 2.5), label: '20,000, against inversify' },
      growth('time', 'time'),
      growth('heap kept', 'heap'),
      growth('peak memory', 'peak'),
    ],
  },
  heap: {
    title: 'Heap after a million scopes',
    rounds: 1,
    cases: () => ({
      serve: {
        app: new App(request),
        main: ({ name }) =>
          measuring('heapAfterScopes', ['wiring', literal(request), SCOPES, name !== 'wirefile']),
      },
    }),
    columns: { 'MB of growth': 'serve.growth', 'scopes run': 'serve.scopes' },
    targets: [{ label: 'MB of growth', most: 5, value: (read) => read('wirefile', 'serve.growth') }],
  },
};
