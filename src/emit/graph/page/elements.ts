// All text goes into the page through `append`, which never reads it as markup.
import { colourNameOf, type GraphService, SCOPE_COLOURS } from '../service-graph.js';

type Attributes = Readonly<Record<string, string | number>>;
type Child = Node | string;

function fill<Made extends Element>(element: Made, attributes: Attributes, children: readonly Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

export function html(tag: string, attributes: Attributes = {}, children: readonly Child[] = []): HTMLElement {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, children: readonly Child[] = []): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/** An element of body.html. */
export function part(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}`);
  return element;
}

export function paint<Painted extends ElementCSSInlineStyle>(
  element: Painted,
  name: keyof typeof SCOPE_COLOURS,
): Painted {
  element.style.setProperty('--fill', SCOPE_COLOURS[name].fill);
  element.style.setProperty('--stroke', SCOPE_COLOURS[name].stroke);
  return element;
}

export function swatch(name: keyof typeof SCOPE_COLOURS): HTMLElement {
  return paint(html('span', { class: 'swatch' }), name);
}

/** A button that names a service. */
export function serviceLink(service: GraphService, onClick: (id: string) => void): HTMLElement {
  const link = html('button', { class: 'link' }, [swatch(colourNameOf(service)), service.id]);
  link.firstElementChild?.classList.toggle('private', service.isPrivate === true);
  link.addEventListener('click', () => onClick(service.id));
  return link;
}
