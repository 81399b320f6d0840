import { twoRuns } from '../../support/points.ts';

// The smallest ball that it tests holds ten points.
export default { line: { rows: twoRuns(20) } };
