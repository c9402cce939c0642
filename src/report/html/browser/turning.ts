import type { SurfaceChart } from '../page.js';

/** In radians: about the upright axis, and from the side towards straight above. */
export interface View {
  readonly turn: number;
  readonly tilt: number;
}

const DEGREE = Math.PI / 180;
const FIRST_VIEW: View = { turn: -215 * DEGREE, tilt: 25 * DEGREE };
const [LEAST_TILT, MOST_TILT] = [10 * DEGREE, 90 * DEGREE];
const PER_PIXEL = 0.4 * DEGREE;
/** As a drag of so many pixels. */
const KEYS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-25, 0],
  ArrowRight: [25, 0],
  ArrowUp: [0, -25],
  ArrowDown: [0, 25],
};

const views = new WeakMap<SurfaceChart, View>();

export const viewOf = (chart: SurfaceChart): View => views.get(chart) ?? FIRST_VIEW;

/** Dragging and the arrow keys turn the surface; a double click and Home put it back. */
export function letTurn(chart: SurfaceChart, host: HTMLElement, redraw: () => void): void {
  let frame = 0;
  const show = (view: View): void => {
    views.set(chart, view);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(redraw);
  };
  const move = ({ turn, tilt }: View, right: number, down: number): void =>
    show({
      turn: turn + right * PER_PIXEL,
      tilt: Math.max(LEAST_TILT, Math.min(MOST_TILT, tilt + down * PER_PIXEL)),
    });
  host.classList.add('turnable');
  host.tabIndex = 0;
  host.addEventListener('pointerdown', (start) => {
    if (start.button !== 0) return;
    const [from, dragging] = [viewOf(chart), new AbortController()];
    const { signal } = dragging;
    host.setPointerCapture(start.pointerId);
    host.addEventListener('pointermove', ({ x, y }) => move(from, x - start.x, y - start.y), { signal });
    for (const end of ['pointerup', 'pointercancel'])
      host.addEventListener(end, () => dragging.abort(), { signal });
  });
  host.addEventListener('dblclick', () => show(FIRST_VIEW));
  host.addEventListener('keydown', (event) => {
    if (event.key === 'Home') show(FIRST_VIEW);
    else if (event.key in KEYS) move(viewOf(chart), ...KEYS[event.key]);
    else return;
    event.preventDefault();
  });
}
