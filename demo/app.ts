import { ask } from './client.ts';
import { groupsOf, UNSEEN } from './coloring.ts';
import { find } from './dom.ts';
import { exampleSettings } from './examples/list.ts';
import { perform, tell, type Watchers } from './panels/activity.ts';
import { MethodForm } from './panels/method-form.ts';
import { showRun } from './panels/report.ts';
import { SourcePanel } from './panels/source.ts';
import { showVat, TuningPanel } from './panels/tuning.ts';
import { Picture } from './picture.ts';
import { DEFAULTS, keepInUrl, type Refinement, type Settings } from './settings.ts';
import { messageOf, spellTime } from './words.ts';
import type { Cloud, Outcome } from './worker/handlers.ts';
import type { Schemas } from './worker/library.ts';
import type { Progress } from './worker/messages.ts';
import type { Labeling } from './worker/run.ts';

const colorSelect = find('select', 'color');
const retimed = find('span', 'retimed');

/** Takes what the user asks for to the worker, and its answers to the screen. */
export class App {
  readonly picture = new Picture();
  /** Those of what is on screen, which the form may have left behind. */
  settings = DEFAULTS;
  private readonly form: MethodForm;
  private readonly tuning = new TuningPanel((refinement) => this.refine(refinement));
  private readonly source = new SourcePanel({
    example: (id) => this.follow(exampleSettings(id)),
    file: (file) => this.open(file, this.settingsFor(file)),
    reread: (file, reading) => this.open(file, { ...this.settingsFor(file), reading, refinement: undefined }),
  });
  private cloud: Cloud | undefined;
  private shown: { outcome: Outcome; labeling: Labeling } | undefined;
  /** From a link, until the file that they name is opened. */
  private linked: Settings | undefined;
  private refining: AbortController | undefined;
  private wanted: { refinement?: Refinement } | undefined;

  constructor(schemas: Schemas) {
    this.form = new MethodForm(schemas);
    find('form', 'method-form').onsubmit = (event) => {
      event.preventDefault();
      this.linked = undefined;
      perform('Clustering', (watchers) => this.run(watchers));
    };
    colorSelect.onchange = () => {
      this.keep({ color: colorSelect.value });
      // Work under way goes on, and takes the new colour when it ends.
      if (find('div', 'activity').hidden) perform('Colouring', (watchers) => this.shade(watchers));
    };
  }

  async follow(link: Settings | undefined): Promise<void> {
    this.linked = link?.file ? link : undefined;
    const settings =
      link && !link.file ? { ...link, example: exampleSettings(link.example).example } : exampleSettings();
    await this.open(settings.example ?? '', settings);
    if (this.linked) tell(`This link has settings for ${this.linked.file}. Open that file to use them.`);
  }

  showLabels(): void {
    const groups = this.shown && groupsOf(this.shown.labeling, this.shown.outcome.ground);
    this.picture.showGroups(groups);
    if (this.shown && groups) this.tuning.show(this.shown.labeling, groups, this.settings.refinement);
  }

  /** One file after another keeps the method; an example's options would not suit a file. */
  private settingsFor({ name }: File): Settings {
    if (this.linked?.file === name) return this.linked;
    return { ...DEFAULTS, ...(this.settings.file ? this.form.read() : {}), file: name };
  }

  private keep(changes: Partial<Settings>): void {
    this.settings = { ...this.settings, ...changes };
    keepInUrl(this.linked ?? this.settings);
  }

  private open(source: File | string, settings: Settings): Promise<void> {
    return perform(typeof source === 'string' ? 'Example' : source.name, async (watchers) => {
      const cloud = await ask('open', { source, reading: settings.reading }, watchers).catch((error) => {
        this.source.showFailure(source, settings.reading);
        throw error;
      });
      if (settings.file) this.linked = undefined;
      this.showCloud(source, cloud, settings);
      await this.run(watchers, settings.refinement);
    });
  }

  private showCloud(source: File | string, cloud: Cloud, settings: Settings): void {
    this.dropRefinements();
    [this.cloud, this.shown] = [cloud, undefined];
    const options = cloud.hasGaps ? { invalid: 'skip', ...settings.options } : settings.options;
    this.form.show({ ...settings, options }, cloud.kind === 'scan');
    colorSelect.replaceChildren(
      new Option('cluster'),
      new Option('density'),
      ...cloud.columns.map(({ name }) => new Option(`column ${name}`, `column:${name}`)),
    );
    colorSelect.value = settings.color;
    colorSelect.value ||= 'cluster';
    this.settings = settings;
    this.keep({ reading: cloud.reading, color: colorSelect.value, refinement: undefined });
    this.source.show(source, cloud);
    this.picture.showCloud(cloud);
    this.tuning.offer();
    showRun(cloud);
  }

  private async run({ signal, onProgress }: Watchers, refinement?: Refinement): Promise<void> {
    const settings = { ...this.settings, ...this.form.read() };
    let hasPlayed = false;
    const watch = (progress: Progress): void => {
      onProgress(progress);
      hasPlayed = this.showSnapshot(progress) || hasPlayed;
    };
    const outcome = await ask('run', settings, { signal, onProgress: watch }).catch((error) => {
      if (hasPlayed) {
        this.showLabels();
        showVat(this.shown?.outcome.image);
      }
      throw error;
    });
    this.dropRefinements();
    this.shown = { outcome, labeling: outcome.labeling };
    this.keep({ ...settings, color: colorSelect.value, refinement: undefined });
    if (this.cloud) showRun(this.cloud, outcome, settings.method);
    this.tuning.offer(outcome);
    this.showLabels();
    if (refinement) await this.refine(refinement);
    await this.shade({ signal, onProgress });
  }

  private showSnapshot({ snapshot }: Progress): boolean {
    if (!snapshot || !this.cloud) return false;
    const labels = new Int32Array(this.cloud.count).fill(UNSEEN);
    labels.set(snapshot.labels, snapshot.first);
    const clusterCount = labels.reduce((most, label) => Math.max(most, label + 1), 0);
    this.picture.showGroups(groupsOf({ labels, clusterCount }));
    showVat(snapshot.image);
    return true;
  }

  private async shade(watchers: Watchers): Promise<void> {
    const { color } = this.settings;
    this.picture.showShades(color === 'cluster' ? undefined : await ask('shades', color, watchers));
    if (color !== this.settings.color) await this.shade(watchers);
  }

  private dropRefinements(): void {
    this.refining?.abort();
    [this.refining, this.wanted, retimed.textContent] = [undefined, undefined, ''];
  }

  /** A drag asks faster than the worker answers, so only the newest wish waits its turn. */
  private async refine(refinement?: Refinement): Promise<void> {
    this.wanted = { refinement };
    if (this.refining) return;
    this.refining = new AbortController();
    const { signal } = this.refining;
    try {
      while (this.wanted && this.shown) {
        const wish = this.wanted;
        this.wanted = undefined;
        const { milliseconds, ...labeling } = await ask('refine', wish.refinement, { signal });
        this.shown.labeling = labeling;
        this.keep({ refinement: wish.refinement });
        this.showLabels();
        retimed.textContent = wish.refinement ? `Relabelled in ${spellTime(milliseconds)}` : '';
      }
    } catch (error) {
      if (!signal.aborted) tell(messageOf(error));
    }
    if (!signal.aborted) this.refining = undefined;
  }
}
