import { expect, it } from 'vitest';
import { runCli } from '../support/index.js';

const evaluate = (...args) => runCli(['eval', ...args]);

it.each([
  [['math.lerp(4, 12, 0.25)'], '6'],
  [['-1 + 3'], '2'],
  [['-math.abs(2)', '--strict'], '-2'],
  [['--strict', '-(0.1)'], '-0.1'],
  [['--', '-5'], '-5'],
  [["1 ? 'yes' : 'no'"], 'yes'],
  [['1 || 0 && 0'], '1'],
  [['1 || 0 && 0', '--engine-version', '1.16.0'], '0'],
])('%j prints %s', (args, value) => {
  expect(evaluate(...args)).toMatchObject({ status: 0, stdout: `${value}\n`, stderr: '' });
});

it('prints the bytecode before the value, as text or as JSON', () => {
  const source = 'math.sin(q.anim_time) + 2';
  const { value, diagnostics, bytecode } = JSON.parse(evaluate(source, '--disassemble', '--json').stdout);
  expect([value, diagnostics]).toEqual([2, []]);
  expect(bytecode.join('\n')).toMatch(/sin.*query.anim_time/i);
  expect(evaluate(source, '--disassemble').stdout).toBe(`${bytecode.join('\n')}\n2\n`);
});

it('points at bad Molang, which is a warning', () => {
  expect(evaluate('1 + * 2')).toMatchObject({
    status: 0,
    stdout: '0\n',
    stderr: expect.stringContaining('\n    1 + * 2\n        ^\n'),
  });
  expect(evaluate('1 + * 2', '--strict').status).toBe(1);
});

it.each([
  [[], 'missing required argument'],
  [['1', '+', '2'], 'give one expression'],
  [['1', '--dissasemble'], "unknown option '--dissasemble'"],
  [['1', '--engine-version', 'new'], 'is not an engine version'],
])('refuses %j', (args, message) => {
  expect(evaluate(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

it('says why a value is null in JSON', () => {
  const { value, diagnostics } = JSON.parse(evaluate('math.sqrt(-1)', '--json').stdout);
  expect(value).toBeNull();
  expect(diagnostics).toMatchObject([{ code: 'not-finite', message: expect.stringContaining('is NaN') }]);
});

it.each([
  ['work', 'loop(1e9, { t.a = 1; });'],
  ['nesting', `${'('.repeat(300)}1${')'.repeat(300)}`],
])('names the limit on %s, but no option that it lacks', (_, source) => {
  const { status, stderr } = evaluate(source);
  expect(status).toBe(1);
  expect(stderr).toMatch(/is over the limit of \d+\n/);
});
