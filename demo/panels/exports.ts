import type { App } from '../app.ts';
import { ask } from '../client.ts';
import { codeFor } from '../code.ts';
import { copyFrom, download, find } from '../dom.ts';
import { messageOf } from '../words.ts';
import { tell } from './activity.ts';

export function offerExports(app: App): void {
  async function save(ending: string, contents: Promise<Blob>): Promise<void> {
    const { file, example } = app.settings;
    try {
      download(`${file?.replace(/\.[^.]*$/, '') ?? example}-${ending}`, await contents);
    } catch (error) {
      tell(messageOf(error));
    }
  }

  find('button', 'save-labels').onclick = () => save('labels.csv', ask('labelsFile', null));
  find('button', 'save-cloud').onclick = () => save('clusters.ply', ask('cloudFile', app.picture.colors()));
  find('button', 'copy-code').onclick = async () => {
    const code = find('textarea', 'code');
    code.value = codeFor(app.settings);
    find('dialog', 'code-dialog').showModal();
    find('span', 'copied').textContent = await copyFrom(code);
  };
}
