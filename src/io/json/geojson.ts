import type { ReadOptions } from '../options.ts';
import { fileError, type Table } from '../table.ts';
import { type Entries, fieldsOf, isRecord, valueTable } from '../values.ts';
import { namesBeside } from '../writing.ts';

export interface GeoTable extends Table {
  /** A feature for each row. */
  readonly features: readonly Entries[];
  /** What else the collection says, such as its `crs`. */
  readonly members: Entries;
}

const AXES = ['longitude', 'latitude', 'altitude'];

export function isGeoJson(value: unknown): boolean {
  if (!isRecord(value)) return false;
  if (value.type === 'Feature') return 'geometry' in value;
  return [value.features, value.geometries].some(Array.isArray)
    ? /^(Feature|Geometry)Collection$/.test(String(value.type))
    : /^(Multi)?(Point|LineString|Polygon)$/.test(String(value.type)) && 'coordinates' in value;
}

/** Collections are opened, and a feature of several points becomes several features. */
function featuresOf(value: unknown): Entries[] {
  if (!isRecord(value)) return [{ type: 'Feature', geometry: null }];
  const members = value.features ?? value.geometries;
  if (Array.isArray(members)) return members.flatMap(featuresOf);
  const feature = 'coordinates' in value ? { type: 'Feature', geometry: value } : value;
  const { geometry } = feature;
  if (!isRecord(geometry) || geometry.type !== 'MultiPoint' || !Array.isArray(geometry.coordinates))
    return [feature];
  if (geometry.coordinates.length === 0) return [feature];
  return geometry.coordinates.map((coordinates) => ({
    ...feature,
    geometry: { type: 'Point', coordinates },
  }));
}

function positionOf({ geometry }: Entries): unknown[] {
  return isRecord(geometry) && geometry.type === 'Point' && Array.isArray(geometry.coordinates)
    ? geometry.coordinates
    : [];
}

/** A feature that is no point keeps its row, with gaps for a position. */
export function geoTable(documents: unknown[], options: ReadOptions): GeoTable {
  const features = documents.flatMap(featuresOf);
  const positions = features.map(positionOf);
  const unplaced = positions.filter((position) => position.length < 2).length;
  if (unplaced === features.length)
    throw fileError('The GeoJSON has no points. Turn lines and polygons into their centroids first.');

  const axes = AXES.slice(0, positions.some((position) => position.length > 2) ? 3 : 2);
  const properties = fieldsOf(features.map((feature) => feature.properties));
  const names = namesBeside(
    axes,
    properties.map(({ name }) => name),
  );
  const fields = [
    ...axes.map((name, axis) => ({ name, values: positions.map((position) => position[axis]) })),
    ...(features.some((feature) => 'id' in feature) ? fieldsOf(features, ['id']) : []),
    ...properties.map((field, index) => ({ ...field, name: names[index] })),
  ];
  const [first] = documents;
  const { features: _, ...members } =
    documents.length === 1 && isRecord(first) && first.features ? first : {};
  return {
    ...valueTable('geojson', fields, options),
    // An altitude in metres would swamp the degrees.
    coordinates: AXES.slice(0, 2),
    features,
    members,
    warnings:
      unplaced > 0
        ? [`${unplaced} of the ${features.length} features are not points, and have no position.`]
        : [],
  };
}
