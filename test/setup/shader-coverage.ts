import type { TestProject } from 'vitest/node';
import { shadersIn } from './shader-files.ts';

const SHAPES = ['software', 'hardware'];
/** The runtime adds it to every kernel. */
const ENTRY = 'entry.wgsl';
/** They run outside passes, and are the same in any shape. */
const SHAPELESS = ['copy.wgsl', 'long-loop.wgsl'];

function unseenShaders(uses: Set<string>): string[] {
  return shadersIn('shaders')
    .map(([name]) => name)
    .filter((name) => name !== ENTRY)
    .flatMap((name) => {
      const wanted = SHAPES.map((shape) => `${name} in ${shape} tiles`);
      const unseen = wanted.filter((use) => !uses.has(use));
      return SHAPELESS.includes(name) && unseen.length < wanted.length ? [] : unseen;
    });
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
