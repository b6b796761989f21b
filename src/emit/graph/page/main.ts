import { colourNameOf, type PageData } from '../service-graph.js';
import { html, part, swatch } from './elements.js';
import { Explorer } from './explorer.js';

const ZOOM_STEP = 1.4;

const { title, graph, isFolded } = JSON.parse(part('data').textContent) as PageData;
document.title = part('title').textContent = title;
for (const name of [...new Set(graph.services.map(colourNameOf))].sort()) {
  part('legend').append(html('li', {}, [swatch(name), name]));
}
if (graph.services.some(({ isPrivate }) => isPrivate)) {
  part('legend').append(html('li', {}, [html('span', { class: 'swatch private' }), 'private']));
}
part('folding').hidden = graph.groups === undefined;
part('inline').hidden = graph.services.every(({ owner }) => owner === undefined);

const explorer = new Explorer(graph, isFolded);
const search = part('search') as HTMLInputElement;

function idAt({ target }: Event, selector: string): string | undefined {
  return (target as Element).closest<SVGElement>(selector)?.dataset.id;
}

// The first click of a double-click may open a group, and put a service under the second.
let hasJustToggled = false;
part('canvas').addEventListener('click', (event) => {
  if (event.detail > 1 && hasJustToggled) return;
  const group = idAt(event, '.folded, .heading');
  hasJustToggled = group !== undefined;
  if (group === undefined) explorer.select(idAt(event, '.service'));
  else explorer.toggle(group);
});
part('canvas').addEventListener('pointerover', (event) => explorer.point(idAt(event, '.folded')));
part('canvas').addEventListener('dblclick', (event) => {
  const id = idAt(event, '.service:not(.folded)');
  if (id !== undefined && !hasJustToggled) explorer.focus(id);
});

part('zoom-in').addEventListener('click', () => explorer.camera.zoomBy(ZOOM_STEP));
part('zoom-out').addEventListener('click', () => explorer.camera.zoomBy(1 / ZOOM_STEP));
part('fit').addEventListener('click', () => explorer.fit());
part('show-all').addEventListener('click', () => explorer.showAll());
part('open-all').addEventListener('click', () => explorer.refold((view) => view.openAll()));
part('fold-all').addEventListener('click', () => explorer.refold((view) => view.foldAll()));
part('show-inline').addEventListener('change', () =>
  explorer.refold((view) => (view.showsInline = !view.showsInline)),
);

search.addEventListener('input', () => explorer.search(search.value));
addEventListener('keydown', (event) => {
  if (event.key === 'Escape') {
    search.value = '';
    explorer.search('');
  } else if (event.target === search) {
    if (event.key === 'Enter') explorer.goToMatch(search.value);
  } else if (event.key === '/') {
    event.preventDefault();
    search.select();
    search.focus();
  }
});
