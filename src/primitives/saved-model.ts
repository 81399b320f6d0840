import { describeValue, optionError } from '../data/errors.ts';
import { custom, type Given, resolveOptions } from '../define/options.ts';
import { isListOf, isText } from '../models/file/checks.ts';
import { damaged, modelError, pack, tooNew, unpack } from '../models/file/container.ts';
import { isKnownKind, misfitOf } from '../models/file/shapes.ts';
import type { Model, NamedModel } from '../models/model.ts';

export const saveOptions = {
  columns: custom({
    help: 'The name of each column that the model was fitted to',
    expects: 'a list of different names',
    accepts: areNames,
  }),
};

function areNames(value: unknown): value is readonly string[] {
  return Array.isArray(value) && isListOf([...value], isText) && new Set(value).size === value.length;
}

/** The bytes of a file that holds a model, which this and every later release can load. */
export function saveModel(named: NamedModel, given?: Given<typeof saveOptions>): Uint8Array<ArrayBuffer> {
  const options = resolveOptions('saveModel', saveOptions, given);
  const advice = 'Pass the "model" field of a result, unchanged';
  if (!isKnownKind(named?.kind))
    throw modelError(`saveModel was given ${describeValue(named)} that is not a model. ${advice}.`);
  const misfit = misfitOf(named);
  if (misfit) throw modelError(`The model's "${misfit}" is missing or malformed. ${advice}.`);
  const { columns: ownColumns, ...model } = named;
  const columns = options.columns ?? ownColumns;
  const dims = model.frame.shift.length;
  if (columns && columns.length !== dims)
    throw optionError('columns', `has ${columns.length} names, but the model was fitted to ${dims} columns`);
  return pack({ columns, model });
}

function bytesOf(file: ArrayBuffer | ArrayBufferView): Uint8Array {
  if (ArrayBuffer.isView(file)) return new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
  if (typeof file?.byteLength === 'number') return new Uint8Array(file);
  throw modelError(`loadModel takes the bytes of a file, not ${describeValue(file)}. Read the file first.`);
}

/** The model in a file that `saveModel` wrote. It shares no memory with the bytes. */
export function loadModel(file: ArrayBuffer | ArrayBufferView): NamedModel {
  const { model, columns }: { model?: Model; columns?: unknown } = unpack(bytesOf(file)) ?? {};
  if (typeof model?.kind !== 'string') throw damaged('it holds no model');
  if (!isKnownKind(model.kind))
    throw tooNew(`this release has no models of the kind ${describeValue(model.kind)}`);
  const misfit = misfitOf(model);
  if (misfit) throw damaged(`its "${misfit}" is missing or malformed`);
  if (columns === undefined) return model;
  if (areNames(columns) && columns.length === model.frame.shift.length) return { ...model, columns };
  throw damaged('its "columns" do not fit the model');
}
