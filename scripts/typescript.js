// `node --import ./scripts/typescript.js FILE.ts` runs a script that may import from src/.
import { register } from 'node:module';

process.setSourceMapsEnabled(true);
register('./typescript-hooks.js', import.meta.url);
