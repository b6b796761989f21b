import { type PlacedBox, type Point, type Dimensions, zoomToFit } from './layout.js';

const MARGIN = 24;
const LARGEST_FITTED_ZOOM = 1.25;
const LARGEST_ZOOM = 4;
const READING_ZOOM = 0.8;
/** How far a pressed pointer moves, in pixels, before it drags and no longer clicks. */
const DRAG_DISTANCE = 4;

/** Pans and zooms `scene` inside `canvas`. */
export class Camera {
  #x = 0;
  #y = 0;
  #zoom = 1;
  #smallestZoom = 1;
  /** The drawing, for as long as the view is still the one that `fit` chose. */
  #fitted: Dimensions | undefined;

  constructor(
    private readonly canvas: HTMLElement,
    private readonly scene: HTMLElement,
  ) {
    canvas.addEventListener('wheel', (event) => this.#onWheel(event), { passive: false });
    canvas.addEventListener('pointerdown', (event) => this.#drag(event));
    addEventListener('resize', () => {
      if (this.#fitted) this.fit(this.#fitted);
    });
  }

  /** The space that a fitted drawing may fill. */
  get room(): Dimensions {
    const { width, height } = this.canvas.getBoundingClientRect();
    return { width: Math.max(1, width - 2 * MARGIN), height: Math.max(1, height - 2 * MARGIN) };
  }

  fit(drawing: Dimensions): void {
    const zoom = Math.min(LARGEST_FITTED_ZOOM, zoomToFit(drawing, this.room));
    this.#smallestZoom = zoom / 2;
    this.#centreOn({ x: drawing.width / 2, y: drawing.height / 2 }, zoom);
    this.#fitted = drawing;
  }

  /** Shows all of one part of the drawing, such as a group that has just been opened. */
  fitPart(part: PlacedBox): void {
    this.#centreOn(part, Math.min(1, zoomToFit(part, this.room)));
  }

  /** Whether labels can be read at the present zoom. */
  get isLegible(): boolean {
    return this.#zoom >= READING_ZOOM * 0.75;
  }

  /** Moves to a box, unless it can be read where it is. */
  reveal(box: PlacedBox): void {
    const { width, height } = this.room;
    const { x, y } = this.#centre;
    const isInView =
      Math.abs(box.x * this.#zoom + this.#x - x) < width / 2 &&
      Math.abs(box.y * this.#zoom + this.#y - y) < height / 2;
    if (!isInView || !this.isLegible) this.#centreOn(box, Math.max(this.#zoom, READING_ZOOM));
  }

  /** What is at `fixed`, a point on the canvas, stays there. */
  zoomBy(factor: number, fixed: Point = this.#centre): void {
    const zoom = Math.min(LARGEST_ZOOM, Math.max(this.#smallestZoom, this.#zoom * factor));
    const change = zoom / this.#zoom;
    this.#move(fixed.x - (fixed.x - this.#x) * change, fixed.y - (fixed.y - this.#y) * change, zoom);
  }

  get #centre(): Point {
    const { width, height } = this.canvas.getBoundingClientRect();
    return { x: width / 2, y: height / 2 };
  }

  #centreOn({ x, y }: Point, zoom: number): void {
    this.#move(this.#centre.x - x * zoom, this.#centre.y - y * zoom, zoom);
  }

  #move(x: number, y: number, zoom: number): void {
    [this.#x, this.#y, this.#zoom, this.#fitted] = [x, y, zoom, undefined];
    this.scene.setAttribute('transform', `translate(${x} ${y}) scale(${zoom})`);
  }

  #onWheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.canvas.getBoundingClientRect();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    this.zoomBy(Math.exp(-pixels / 400), { x: event.clientX - left, y: event.clientY - top });
  }

  #drag(press: PointerEvent): void {
    if (press.button !== 0 || !press.isPrimary) return;
    const start = { x: this.#x, y: this.#y };
    const pressed = new AbortController();
    const { signal } = pressed;
    let isDrag = false;
    const onMove = ({ clientX, clientY, isPrimary }: PointerEvent): void => {
      const [dx, dy] = [clientX - press.clientX, clientY - press.clientY];
      isDrag ||= Math.hypot(dx, dy) > DRAG_DISTANCE;
      if (isDrag && isPrimary) this.#move(start.x + dx, start.y + dy, this.#zoom);
    };
    const onRelease = (): void => {
      removeEventListener('pointermove', onMove);
      // The click that ends a drag comes straight after the release.
      if (isDrag) addEventListener('click', (click) => click.stopPropagation(), { capture: true, signal });
      setTimeout(() => pressed.abort());
    };
    addEventListener('pointermove', onMove);
    addEventListener('pointerup', onRelease, { signal });
    addEventListener('pointercancel', onRelease, { signal });
  }
}
