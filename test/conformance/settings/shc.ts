import { twoRuns } from '../../support/points.ts';

// It refuses fewer than twelve points.
export default { line: { rows: twoRuns(20) } };
