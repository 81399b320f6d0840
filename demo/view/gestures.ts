import type { Camera } from './camera.ts';

export interface Listeners {
  moved(): void;
  reset(): void;
  /** In CSS pixels from the view's corner. */
  point(x: number, y: number, isClick: boolean): void;
  leave(): void;
}

/** A press that travels fewer pixels than this is a click. */
const CLICK_SLACK = 5;
const KEY_STEP = 0.04;
const ARROWS: Record<string, [right: number, down: number] | undefined> = {
  ArrowLeft: [-KEY_STEP, 0],
  ArrowRight: [KEY_STEP, 0],
  ArrowUp: [0, -KEY_STEP],
  ArrowDown: [0, KEY_STEP],
};
const ZOOMS: Record<string, number | undefined> = { '+': 1.25, '=': 1.25, '-': 0.8, _: 0.8 };

/** Steers the camera by mouse, touch and keys. */
export function steer(view: HTMLElement, camera: Camera, listeners: Listeners): void {
  const pressed = new Map<number, { x: number; y: number }>();
  let travel = 0;
  view.tabIndex = 0;

  function drag(right: number, down: number, pans: boolean): void {
    if (pans || camera.isFlat) camera.pan(right, down);
    else camera.orbit(right, down);
  }

  function zoomAt(factor: number, x: number, y: number): void {
    camera.zoom(factor, (x - view.clientWidth / 2) / view.clientHeight, y / view.clientHeight - 0.5);
  }

  view.onpointerdown = ({ pointerId, offsetX, offsetY }) => {
    view.setPointerCapture(pointerId);
    travel = pressed.size === 0 ? 0 : Infinity;
    pressed.set(pointerId, { x: offsetX, y: offsetY });
  };
  view.onpointermove = ({ pointerId, offsetX: x, offsetY: y, shiftKey, buttons }) => {
    const last = pressed.get(pointerId);
    if (!last) return listeners.point(x, y, false);
    const other = [...pressed.values()].find((finger) => finger !== last);
    pressed.set(pointerId, { x, y });
    travel += Math.hypot(x - last.x, y - last.y);
    if (travel < CLICK_SLACK) return;
    const span = view.clientHeight * pressed.size;
    drag((x - last.x) / span, (y - last.y) / span, shiftKey || buttons > 1 || other !== undefined);
    if (other) {
      const [before, after] = [last, { x, y }].map(
        (finger) => Math.hypot(finger.x - other.x, finger.y - other.y) + 1,
      );
      zoomAt(after / before, (x + other.x) / 2, (y + other.y) / 2);
    }
    listeners.moved();
  };
  view.onpointerup = ({ pointerId, offsetX, offsetY }) => {
    if (pressed.delete(pointerId) && travel < CLICK_SLACK) listeners.point(offsetX, offsetY, true);
  };
  view.onpointercancel = ({ pointerId }) => pressed.delete(pointerId);
  view.onpointerleave = listeners.leave;
  view.oncontextmenu = (event) => event.preventDefault();
  view.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad comes as a small turn of the wheel, with Ctrl.
    zoomAt(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0015)), event.offsetX, event.offsetY);
    listeners.moved();
  };
  view.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, zoom] = [ARROWS[event.key], ZOOMS[event.key]];
    if (arrow) drag(...arrow, event.shiftKey);
    else if (zoom) camera.zoom(zoom);
    else if (event.key === 'Home') listeners.reset();
    else if (event.key === 'Enter') listeners.point(view.clientWidth / 2, view.clientHeight / 2, true);
    else return;
    event.preventDefault();
    if (arrow || zoom) listeners.moved();
  };
}
