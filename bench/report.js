/** One line of the table. `target` is `{ atLeast }` or `{ atMost, aim? }`; `detail` holds what `value` came from. */
export function row(measure, value, unit, { target, detail } = {}) {
  const met = target && value >= (target.atLeast ?? -Infinity) && value <= (target.atMost ?? Infinity);
  return { measure, value, unit, target, met, detail };
}

const figure = (value) => String(value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

function describeTarget({ target, unit }) {
  if (!target) return '';
  const bound = target.atLeast ? `at least ${target.atLeast}` : `at most ${target.atMost}`;
  return `${bound} ${unit}${target.aim ? `, aim ${target.aim}` : ''}`;
}

export function printTable({ machine, packs, rows, failures, seconds }) {
  const lines = [
    ['Measure', 'Result', 'Target', '', 'From'],
    ...rows.map((one) => [
      one.measure,
      `${figure(one.value)} ${one.unit}`,
      describeTarget(one),
      one.target ? (one.met ? 'met' : 'MISSED') : '',
      Object.entries(one.detail ?? {})
        .map(([name, value]) => `${name} ${typeof value === 'number' ? figure(value) : value}`)
        .join(', '),
    ]),
  ];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  for (const cells of lines)
    console.log(
      cells
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    );
  for (const { section, message } of failures) console.log(`\nNo figures for ${section}: ${message}`);
  const { cpu, cores, node, load } = machine;
  console.log(
    `\nPacks: ${packs.join(', ')}. ${cpu}, ${cores} cores, Node ${node}, load ${figure(load)} at the start; ${figure(seconds)} s.`,
  );
}
