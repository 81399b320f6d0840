import { nameOf, naming, readBytes } from '../io/source.ts';
import type { Model, NamedModel } from '../models/model.ts';
import { loadModel, saveModel } from '../primitives/saved-model.ts';
import { prepareFile } from './output.ts';
import { sourceOf } from './reading.ts';

/** Checks the path of --save-model, and gives the function that writes there and returns it. */
export async function prepareModelFile(path: string, input: string) {
  const replace = await prepareFile('--save-model', path, input);
  return async (model: Model, columns: readonly string[]): Promise<string> => {
    await replace((add) => add([saveModel(model, { columns })]));
    return path;
  };
}

export async function readModelFile(path: string): Promise<NamedModel> {
  const source = await sourceOf(path);
  try {
    return loadModel(await readBytes(source));
  } catch (error) {
    throw naming(nameOf(source), error);
  }
}
