#!/usr/bin/env node
import { isSupervised, needsSupervisor, stderrIsTerminal, supervise } from './supervisor.ts';

const args = process.argv.slice(2);
if (needsSupervisor(args)) {
  process.exitCode = await supervise(process.argv[1], args);
} else {
  // A reader such as `head` may leave before we have finished.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  // If the supervisor is killed outright, nobody is left to read our messages.
  if (isSupervised) process.stderr.on('error', () => process.exit(1));
  const { run } = await import('./run.ts');
  process.exitCode = await run(args, {
    out: (text) => process.stdout.write(text),
    error: (text) => process.stderr.write(text),
    isInteractive: stderrIsTerminal,
  });
}
