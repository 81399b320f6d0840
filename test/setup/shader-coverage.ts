import { fileURLToPath } from 'node:url';
import type { TestProject } from 'vitest/node';
import { readStepFile } from '../../scripts/step-file.ts';
import { shadersIn } from './shader-files.ts';

const SHAPES = ['software', 'hardware'];
/** The runtime adds these to every kernel, and to every step. */
const ADDED = ['runtime/entry.wgsl', 'runtime/step.wgsl'];
/** They run outside passes, and are the same in any shape. */
const SHAPELESS = ['runtime/copy.wgsl', 'runtime/long-loop.wgsl'];

/** Each of these is the dense traversal of one shape. */
const ONE_SHAPE: Record<string, string[]> = {
  'search/dense.wgsl': ['software'],
  'search/staged.wgsl': ['hardware'],
};

function unseenShaders(uses: Set<string>): string[] {
  const names = shadersIn('shaders').map(([name]) => name);
  const pathOf = (name: string): string => fileURLToPath(new URL(`../../shaders/${name}`, import.meta.url));
  // A step is the same in any shape, and brings the files that it includes.
  const stepFiles = names
    .map((name) => readStepFile(pathOf(name)))
    .filter(({ steps }) => Object.keys(steps).length > 0);
  const steps = stepFiles.flatMap((file) => Object.keys(file.steps).map((step) => `step ${step}`));
  const pieces = names
    .filter((name) => !ADDED.includes(name) && !stepFiles.some(({ files }) => files.includes(pathOf(name))))
    .flatMap((name) => {
      const wanted = (ONE_SHAPE[name] ?? SHAPES).map((shape) => `${name} in ${shape} tiles`);
      const unseen = wanted.filter((use) => !uses.has(use));
      return SHAPELESS.includes(name) && unseen.length < wanted.length ? [] : unseen;
    });
  // Steps are known by their names, so two may not share one.
  return [...pieces, ...steps.filter((step, at) => !uses.has(step) || steps.indexOf(step) < at)];
}

/** Fails a run of the whole suite in which some file of shaders/ never came before naga. */
export function setup(project: TestProject): () => Promise<void> {
  return async () => {
    const modules = project.vitest.state.getTestModules();
    const { testFiles } = await project.globTestFiles();
    const isWhole = modules.length >= testFiles.length && !project.globalConfig.testNamePattern;
    if (!isWhole || !modules.every((module) => module.ok())) return;
    const tests = modules.flatMap(({ children }) => [...children.allTests()]);
    const uses = new Set<string>(tests.flatMap((test) => test.meta().shaders ?? []));
    const unseen = unseenShaders(uses);
    if (unseen.length === 0) return;
    console.error(
      `No test compiles these files of shaders/, so naga has not seen them:\n${unseen.join('\n')}`,
    );
    process.exitCode = 1;
  };
}
