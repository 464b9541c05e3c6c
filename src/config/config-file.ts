import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../diagnostics/diagnostic.js';
import { CONFIG_RULE, type Config } from './options.js';
import { BadValue, showPath, type KeyPath } from './rules.js';

export const DEFAULT_CONFIG_FILE = 'bonebake.config.json';

export interface ConfigFile {
  readonly name: string;
  readonly text: string;
  /** Its paths are rewritten to start from the current folder. */
  readonly config: Config;
}

/** Reads the named file, or the default one if it is there. */
export async function readConfigFile(given: string | undefined): Promise<ConfigFile | undefined> {
  const name = given ?? DEFAULT_CONFIG_FILE;
  if (given === undefined && !fs.existsSync(name)) return undefined;

  const text = readText(name);
  const config = await parse(name, text);
  try {
    CONFIG_RULE.check(config, []);
  } catch (fault) {
    throw fault instanceof BadValue ? await configFault({ name, text }, fault) : fault;
  }
  return { name, text, config: withPathsFrom(path.dirname(name), config as Config) };
}

function readText(name: string): string {
  try {
    const bytes = fs.readFileSync(name);
    // Windows PowerShell's `>` writes UTF-16.
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (fault) {
    const { code, message } = fault as NodeJS.ErrnoException;
    throw new UsageError(
      `The config file ${name} ${code === 'ENOENT' ? 'does not exist' : `cannot be read: ${message}`}`,
    );
  }
}

async function parse(name: string, text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    return (await import('./config-text.js')).parseLeniently(name, text);
  }
}

function withPathsFrom(folder: string, config: Config): Config {
  const rebase = (file: string) => (path.isAbsolute(file) ? file : path.join(folder, file));
  const { inputs, bases, out } = config;
  return { ...config, inputs: inputs?.map(rebase), bases: bases?.map(rebase), out: out && rebase(out) };
}

export async function locateKey({ name, text }: Pick<ConfigFile, 'name' | 'text'>, key: KeyPath) {
  const { positionOfKey } = await import('./config-text.js');
  return { file: name, ...positionOfKey(text, key), path: showPath(key) };
}

/** Words a bad value as `file:line:column: key problem`. */
export async function configFault(
  source: Pick<ConfigFile, 'name' | 'text'>,
  fault: BadValue,
): Promise<UsageError> {
  const { file, line, column, path: key } = await locateKey(source, fault.path);
  return new UsageError(`${file}:${line}:${column}: ${key || 'the config'} ${fault.problem}`);
}
