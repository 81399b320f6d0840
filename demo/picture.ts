import { colorPoints, type Groups, nameOfGroup } from './coloring.ts';
import { find } from './dom.ts';
import { tell } from './panels/activity.ts';
import { listClusters } from './panels/cluster-list.ts';
import { Inspector } from './panels/inspector.ts';
import { showLegend } from './panels/legend.ts';
import { showCounts } from './panels/report.ts';
import { steer } from './view/gestures.ts';
import { Viewer } from './view/viewer.ts';
import type { Cloud } from './worker/handlers.ts';
import type { Shades } from './worker/shades.ts';

const view = find('div', 'view');
const flat = find('button', 'flat');
const size = find('input', 'point-size');

/** The cloud on screen, with the controls that change only how it looks. */
export class Picture {
  private readonly viewer = new Viewer(view);
  private readonly inspector = new Inspector(
    this.viewer,
    (row) => this.groups && nameOfGroup(this.groups.ofRow[row]),
  );
  private cloud: Cloud | undefined;
  private groups: Groups | undefined;
  private shades: Shades | undefined;
  private isolated: number | undefined;

  constructor() {
    const { viewer, inspector } = this;
    const reset = (isFlat?: boolean): void => {
      inspector.hide();
      viewer.reset(isFlat);
      this.describeView();
    };
    steer(view, viewer.camera, {
      moved() {
        inspector.hide();
        viewer.redraw(true);
      },
      reset,
      point: (x, y, isClick) => inspector.point(x, y, isClick),
      leave: () => inspector.leave(),
    });
    find('button', 'reset').onclick = () => reset();
    flat.onclick = () => reset(!viewer.camera.isFlat);
    size.oninput = () => viewer.scalePoints(2 ** size.valueAsNumber);
    viewer.start(() => tell('The graphics device was lost, so the points are now drawn without it.'));
  }

  showCloud(cloud: Cloud): void {
    [this.cloud, this.shades] = [cloud, undefined];
    flat.hidden = cloud.isFlat;
    this.viewer.camera.framesCore = cloud.kind === 'scan';
    this.viewer.show(cloud.positions, colorPoints(cloud), cloud.isFlat);
    this.describeView();
    showLegend(undefined);
    this.showGroups(undefined);
  }

  showGroups(groups: Groups | undefined): void {
    [this.groups, this.isolated] = [groups, undefined];
    this.inspector.hide();
    if (this.cloud) showCounts(this.cloud, groups);
    listClusters(groups, (group) => this.isolate(group));
    this.paint();
  }

  showShades(shades: Shades | undefined): void {
    this.shades = shades;
    showLegend(shades);
    this.paint();
  }

  /** Of all points, whether or not a cluster is isolated. */
  colors(): Uint32Array {
    return this.cloud ? colorPoints(this.cloud, this.groups, this.shades) : new Uint32Array();
  }

  private paint(): void {
    if (this.cloud) this.viewer.paint(colorPoints(this.cloud, this.groups, this.shades, this.isolated));
  }

  private isolate(group?: number): void {
    this.isolated = group;
    this.inspector.hide();
    this.paint();
    const rows: number[] = [];
    this.groups?.ofRow.forEach((own, row) => {
      if (own === group) rows.push(row);
    });
    this.viewer.flyTo(group === undefined ? undefined : rows);
  }

  private describeView(): void {
    const { isFlat } = this.viewer.camera;
    flat.ariaPressed = String(isFlat);
    find('span', 'axes').textContent = this.cloud?.caption ?? '';
    find('span', 'hint').textContent = isFlat
      ? 'Drag to pan, scroll to zoom'
      : 'Drag to orbit, Shift-drag to pan, scroll to zoom';
  }
}
