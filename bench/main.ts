// npm run bench [-- postgres|sqlite] [name of a benchmark]...
import { content } from './content';
import { growth } from './growth';
import type { Figure } from './measure';
import { access, overhead, refusals } from './overhead';
import { renewals } from './renewals';
import { checkouts, webhooks } from './traffic';

const BENCHMARKS: Record<string, (database: string) => Promise<Figure[]>> = {
  webhooks,
  checkouts,
  growth,
  renewals,
  content,
  access,
  overhead,
  refusals,
};
const DATABASES = ['postgres', 'sqlite'];

const shown = (value: number, unit: string): string =>
  `${value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 })}${unit === '/s' ? '' : ' '}${unit}`;

async function main(words: string[]): Promise<void> {
  const known = [...DATABASES, ...Object.keys(BENCHMARKS)];
  const unknown = words.find((word) => !known.includes(word));
  if (unknown) throw new Error(`"${unknown}" is none of: ${known.join(', ')}.`);
  const chosen = (all: string[]) =>
    all.some((each) => words.includes(each)) ? all.filter((each) => words.includes(each)) : all;

  for (const database of chosen(DATABASES)) {
    console.log(
      `\n| ${database} | Measured | Baseline | Ratio | Target | Met |\n|---|---|---|---|---|---|`,
    );
    for (const name of chosen(Object.keys(BENCHMARKS))) {
      for (const { work, unit, value, baseline, target } of await BENCHMARKS[name](database)) {
        const cells = [
          work,
          shown(value, unit),
          shown(baseline, unit),
          `${(value / baseline).toFixed(2)}×`,
          target[0],
          target[1] ? 'yes' : 'no',
        ];
        console.log(`| ${cells.join(' | ')} |`);
      }
    }
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
