import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { ROOT } from '../docs/imports.ts';

/** A user's folder, which starts empty. */
export class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'massif-install-'));

  write(name: string, text: string): void {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    writeFileSync(join(this.folder, name), text);
  }

  async run(program: string, args: string[], cwd = this.folder): Promise<string> {
    const shell = process.platform === 'win32';
    const { stdout } = await promisify(execFile)(program, args, { cwd, shell }).catch((error) => {
      throw new Error(`${error.message}${error.stdout}`);
    });
    return stdout;
  }

  install(...args: string[]): Promise<string> {
    return this.run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args]);
  }

  /** `--no` keeps npx from looking for the command in the registry. */
  massif(...args: string[]): Promise<string> {
    return this.run('npx', ['--no', '--', 'massif', ...args]);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Packs what was last built. */
export async function tarball(store: Project): Promise<string> {
  const flags = ['--ignore-scripts', '--silent', '--pack-destination', store.folder];
  return join(store.folder, (await store.run('npm', ['pack', ...flags], ROOT)).trim());
}

/** A repository of the working tree, so that changes are tested before they are committed. */
export async function gitUrl(store: Project): Promise<string> {
  await store.run('git', ['init', '--quiet']);
  const git = (...args: string[]) =>
    store.run('git', ['--git-dir', join(store.folder, '.git'), '--work-tree', '.', ...args], ROOT);
  await git('add', '--all');
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgSign=false'];
  await git(...settings.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '--message=test');
  return `git+${pathToFileURL(store.folder)}`;
}
