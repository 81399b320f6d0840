import type { Job } from '../job.ts';

export default {
  call: 'catchDigraphs',
  data: 'cloud',
  sizes: [4000, 40_000],
} satisfies Job;
