import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

export const USAGE = `npm run bench -- [NAME…] [flags]

  --table             the headline jobs beside their goals; the default. NAME then picks rows
  --growth            time and memory from 10^4 to 10^7 points
  --auto              auto beside the better backend, from 10^2 to 10^6 points
  --host              the host's part of a GPU call, for every job. NAME then picks rows
  --write             puts those of the four that ran into docs/performance.md
  NAME                the jobs whose name contains it
  --all               every job
  --list              names the jobs

  --scan FILE         a scan of your own, for the table
  --radius R          DBSCAN's radius on the scan; by default Massif suggests one
  --baseline DIR      a built dist/, whose CPU path gives the ceilings of --host
  --sizes 1e4,1e5     in place of the usual ones, but for the table
  --max-size 1e4      no more points than this, for a quick look
  --backends gpu,cpu  any of auto, gpu and cpu
  --repeats 3         the most turns of warm calls
  --budget 10         seconds of warm calls, after which a contender has no more turns
  --timeout 300       seconds for one call
  --memory 6          GiB for one contender
  --no-peers          Massif alone`;

export function refuse(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function positive(flag: string, text: string): number {
  return Number(text) > 0 ? Number(text) : refuse(`--${flag} needs a positive number, not "${text}".`);
}

function parse() {
  const [text, toggle] = [{ type: 'string' }, { type: 'boolean' }] as const;
  try {
    return parseArgs({
      allowPositionals: true,
      options: {
        table: toggle,
        growth: toggle,
        auto: toggle,
        host: toggle,
        write: toggle,
        all: toggle,
        list: toggle,
        scan: text,
        radius: text,
        baseline: text,
        sizes: text,
        'max-size': { ...text, default: 'Infinity' },
        backends: text,
        repeats: { ...text, default: '3' },
        budget: { ...text, default: '10' },
        timeout: { ...text, default: '300' },
        memory: { ...text, default: '6' },
        'no-peers': toggle,
        help: toggle,
      },
    });
  } catch (error) {
    return refuse(error instanceof Error ? error.message : String(error));
  }
}

export function readArguments() {
  const { values: flags, positionals: filters } = parse();
  const settings = {
    sizes: flags.sizes?.split(',').map((size) => Math.ceil(positive('sizes', size))),
    maxSize: Math.ceil(positive('max-size', flags['max-size'])),
    backends: flags.backends?.split(','),
    repeats: Math.ceil(positive('repeats', flags.repeats)),
    budgetSeconds: positive('budget', flags.budget),
    timeoutSeconds: positive('timeout', flags.timeout),
    memoryBytes: positive('memory', flags.memory) * 2 ** 30,
    withPeers: !flags['no-peers'],
  };
  for (const backend of settings.backends ?? []) {
    if (!['gpu', 'cpu', 'auto'].includes(backend)) refuse(`There is no backend "${backend}".`);
  }
  if (flags.write && (flags.all || filters.length > 0)) refuse('--write takes whole sections, and no jobs.');
  if (flags.baseline && !existsSync(join(flags.baseline, 'node/index.js')))
    refuse(`--baseline needs a built dist/, and ${flags.baseline} has no node/index.js.`);
  const radius = flags.radius === undefined ? undefined : positive('radius', flags.radius);
  return { flags, filters, settings, radius };
}
