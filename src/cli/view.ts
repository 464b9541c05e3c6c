import { InvalidArgumentError, Option, type Command } from 'commander';
import { once } from 'node:events';
import os from 'node:os';
import { UsageError } from '../diagnostics/diagnostic.js';
import { counted } from '../util/words.js';
import { openBrowser } from '../viewer/server/open-browser.js';
import { openSite, type OpenSite } from '../viewer/server/open-site.js';
import { serve } from '../viewer/server/serve.js';
import type { BakeListener } from '../viewer/server/served-packs.js';
import { checkDestination, writeSite } from '../viewer/server/write.js';
import {
  addClipOptions,
  addInputOptions,
  addReportOptions,
  addRunningOptions,
  toBakeOptions,
  type CommandFlags,
} from './options.js';
import { progressBar } from './progress.js';
import { printDiagnostics } from './report.js';
import { paint, plain, printJson } from './terminal.js';

type ViewFlags = CommandFlags & { readonly port?: number; readonly open: boolean };

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const EXAMPLES = `
Examples:
  bonebake view my_pack --base bedrock-samples --entity 'demo:*'
  bonebake view out
  bonebake view my_pack -o preview`;

export function define(command: Command): void {
  command
    .description('Shows the clips of packs, or of a baked folder, in a browser. The page needs no network.')
    .usage('<input...> [options]')
    .argument('[input...]', 'what bake takes, or one folder that it wrote')
    .addHelpText('after', EXAMPLES)
    .action(run)
    .optionsGroup('Page:')
    .option('-o, --out <dir>', 'write the page to this folder, and do not serve it')
    .addOption(
      new Option('--port <n>', 'serve on this port of 127.0.0.1 (default: any free one)')
        .argParser(parsePort)
        .conflicts('out'),
    )
    .option('--no-open', 'do not open the browser');
  for (const add of [addInputOptions, addClipOptions, addRunningOptions, addReportOptions]) add(command);
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('It must be a whole number up to 65535.');
  return Number(text);
}

async function run(inputs: string[], flags: ViewFlags): Promise<void> {
  if (flags.out !== undefined) checkDestination(flags.out);
  // Caught, so that the temporary bake is removed.
  const stop = new AbortController();
  for (const name of STOP_SIGNALS) process.once(name, () => stop.abort(name));

  const bar = await progressBar();
  const options = {
    ...toBakeOptions(inputs, flags),
    out: undefined,
    signal: stop.signal,
    onProgress: bar.update,
  };
  const listener: BakeListener = { onDiagnostics: (diagnostics) => printDiagnostics(diagnostics, flags) };
  let opened: OpenSite | undefined;
  try {
    opened = await openSite(options, flags.out === undefined ? listener : undefined).finally(bar.clear);
    stop.signal.throwIfAborted();
    await show(opened, flags, stop.signal);
  } catch (fault) {
    if (!stop.signal.aborted) throw fault;
    process.exitCode = 128 + os.constants.signals[stop.signal.reason as NodeJS.Signals];
  } finally {
    await opened?.close();
  }
}

async function show({ site, diagnostics, ok }: OpenSite, flags: ViewFlags, stop: AbortSignal): Promise<void> {
  const { entries } = site.source;
  const clips = entries.reduce((sum, entry) => sum + entry.clips.length, 0);
  const report = (place: { url?: string; page?: string }, text: string) => {
    const contents = `${counted(entries.length, 'entity', 'entities')} with ${counted(clips, 'clip')}`;
    if (flags.json) printJson({ ok, ...place, entities: entries.length, clips, diagnostics });
    else process.stdout.write(`${contents}${text}\n`);
  };

  if (!flags.json) printDiagnostics(diagnostics, flags);
  if (!ok) process.exitCode = 1;
  if (entries.length === 0) {
    if (!ok) return report({}, ', so there is no page');
    throw new UsageError(`There is no entity to show${flags.entity ? ' that matches --entity' : ''}.`);
  }
  if (flags.out !== undefined) {
    const page = await writeSite(site, flags.out, stop);
    return report({ page }, `: open ${paint.bold(plain(page))}`);
  }

  const { url, close } = await serve(site, flags.port ?? 0);
  report({ url }, ` at ${paint.bold(url)} (Ctrl-C stops)`);
  if (flags.open && !flags.json && process.stdout.isTTY) openBrowser(url);
  if (!stop.aborted) await once(stop, 'abort');
  close();
}
