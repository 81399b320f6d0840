import { ask } from '../client.ts';
import { find, showPairs } from '../dom.ts';
import { clamp } from '../numbers.ts';
import type { Viewer } from '../view/viewer.ts';
import { spellCount } from '../words.ts';

/** Picking visits every point, so it waits for the pointer to pause this many milliseconds. */
const PAUSE = 60;
const GAP = 14;

const card = find('div', 'inspector');

/** Shows the row of the point under the pointer. After a click it stays. */
export class Inspector {
  private readonly viewer: Viewer;
  private readonly groupOf: (row: number) => string | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private turn = 0;
  private isPinned = false;

  constructor(viewer: Viewer, groupOf: (row: number) => string | undefined) {
    [this.viewer, this.groupOf] = [viewer, groupOf];
  }

  point(x: number, y: number, isClick: boolean): void {
    if (this.isPinned && !isClick) return;
    clearTimeout(this.timer);
    this.isPinned = isClick;
    this.timer = setTimeout(() => this.look(x, y), isClick ? 0 : PAUSE);
  }

  leave(): void {
    if (!this.isPinned) this.hide();
  }

  hide(): void {
    clearTimeout(this.timer);
    this.turn++;
    [this.isPinned, card.hidden] = [false, true];
  }

  private async look(x: number, y: number): Promise<void> {
    const row = this.viewer.rowAt(x, y);
    if (row === undefined) return this.hide();
    const turn = ++this.turn;
    const cells = await ask('row', row);
    if (turn !== this.turn) return;
    find('b', 'row').textContent = [`Row ${spellCount(row)}`, this.groupOf(row)].filter(Boolean).join(' · ');
    showPairs(find('dl', 'cells'), cells);
    card.hidden = false;
    card.classList.toggle('pinned', this.isPinned);
    const { clientWidth, clientHeight } = find('div', 'view');
    const left = x + GAP + card.offsetWidth < clientWidth ? x + GAP : x - GAP - card.offsetWidth;
    card.style.translate = `${Math.max(0, left)}px ${clamp(y + GAP, 0, clientHeight - card.offsetHeight)}px`;
  }
}
