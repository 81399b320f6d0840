import { find } from '../dom.ts';
import { messageOf } from '../words.ts';
import type { Progress } from '../worker/messages.ts';

export interface Watchers {
  readonly signal: AbortSignal;
  onProgress(progress: Progress): void;
}

const box = find('div', 'activity');
const stage = find('span', 'stage');
const bar = find('progress', 'progress');
let running: AbortController | undefined;

export function tell(text: string): void {
  find('p', 'message').textContent = text;
  find('div', 'notice').hidden = text === '';
}

find('button', 'dismiss').onclick = () => tell('');
find('button', 'cancel').onclick = () => {
  running?.abort();
  tell('Cancelled.');
};

/** Shows the progress of `work`, and its error if it fails. It cancels the work before it. */
export async function perform(title: string, work: (watchers: Watchers) => Promise<void>): Promise<void> {
  running?.abort();
  const controller = new AbortController();
  running = controller;
  tell('');
  stage.textContent = title;
  bar.removeAttribute('value');
  box.hidden = false;
  try {
    await work({
      signal: controller.signal,
      onProgress(progress) {
        stage.textContent = `${title}: ${progress.stage}`;
        if (progress.fraction > 0) bar.value = progress.fraction;
        else bar.removeAttribute('value');
      },
    });
  } catch (error) {
    if (!controller.signal.aborted) tell(messageOf(error));
  }
  if (running === controller) box.hidden = true;
}
