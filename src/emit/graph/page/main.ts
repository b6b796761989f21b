import { colourNameOf, type ServiceGraph } from '../service-graph.js';
import { html, part, swatch } from './elements.js';
import { Explorer } from './explorer.js';

const ZOOM_STEP = 1.4;

const { title, graph } = JSON.parse(part('data').textContent) as { title: string; graph: ServiceGraph };
document.title = part('title').textContent = title;
for (const name of [...new Set(graph.services.map(colourNameOf))].sort()) {
  part('legend').append(html('li', {}, [swatch(name), name]));
}

const explorer = new Explorer(graph);
const search = part('search') as HTMLInputElement;

function serviceAt({ target }: Event): string | undefined {
  return (target as Element).closest<SVGElement>('.service')?.dataset.id;
}

part('canvas').addEventListener('click', (event) => explorer.select(serviceAt(event)));
part('canvas').addEventListener('dblclick', (event) => {
  const id = serviceAt(event);
  if (id !== undefined) explorer.focus(id);
});

part('zoom-in').addEventListener('click', () => explorer.camera.zoomBy(ZOOM_STEP));
part('zoom-out').addEventListener('click', () => explorer.camera.zoomBy(1 / ZOOM_STEP));
part('fit').addEventListener('click', () => explorer.fit());
part('show-all').addEventListener('click', () => explorer.showAll());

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
