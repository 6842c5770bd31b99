import fs from 'node:fs';
import path from 'node:path';

import { expect } from '../support/browser';
import { ROOT, type Env } from '../support/instance';
import { launch } from '../support/processes';
import { eventually } from '../support/wait';

const BLOCK = /(?:^`([^`\n]+)`:\n\n)?^```(\w+)\n([^]*?)^```$/gm;
const STAYS = '# and leave it running';

/** A reader's terminals, in which the blocks of docs/guides are carried out as they are printed. */
export function terminalsIn(folder: string, ports: Record<string, number>, env: Env) {
  const state = path.join(folder, 'shell-state');
  const running = new Map<string, ReturnType<typeof launch>>();
  let [cwd, output] = [folder, ''];

  async function start(command: string) {
    await running.get(command)?.stop();
    const started = launch(command, cwd, env);
    running.set(command, started);
    const port = /--port (\d+)/.exec(command)?.[1];
    if (port) await eventually(() => fetch(`http://localhost:${port}`));
    else await started.prints('Strapi started');
  }

  /** Variables, functions and the folder carry over to the next block. */
  async function run(commands: string) {
    const keep = `(declare -f; declare -p API JWT 2>/dev/null || true) > ${state}; pwd > ${state}.cwd`;
    fs.writeFileSync(`${state}.sh`, `touch ${state}; . ${state}; set -e\n${commands}\n${keep}`);
    output = await launch(`bash ${state}.sh`, cwd, env).succeeds();
    cwd = fs.readFileSync(`${state}.cwd`, 'utf8').trim();
  }

  async function carryOut([, file, language, text]: string[]) {
    if (file) {
      fs.mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
      fs.writeFileSync(path.join(cwd, file), text);
    } else if (language === 'sh')
      await (text.includes(STAYS) ? start(text.split(STAYS)[0].trim()) : run(text));
    else if (language === 'url') output = text;
    else {
      const parts = text.split('…').map((part) => part.replace(/[^\w\s]/g, '\\$&'));
      expect(output.trim()).toMatch(new RegExp(`^${parts.join('.*').trim()}$`));
    }
  }

  return {
    start,
    goTo: (to: string) => void (cwd = to),
    stop: (command: string) => running.get(command)?.stop(),
    close: () => Promise.all([...running.values()].map((each) => each.stop())),

    /** Gives a function that goes on to the end of a section, or of the guide, and gives the last output. */
    open(name: string) {
      const sections = fs
        .readFileSync(path.join(ROOT, `docs/guides/${name}.md`), 'utf8')
        .replace(/\b(1337|3000|4010)\b/g, (port) => String(ports[port]))
        .split(/^## /m);
      return async (heading = 'Next'): Promise<string> => {
        const count = sections.findIndex((text) => text.startsWith(`${heading}\n`)) + 1;
        if (!count) throw new Error(`${name}.md has no section "${heading}" ahead.`);
        for (const block of sections.splice(0, count).join('\n').matchAll(BLOCK))
          await carryOut(block);
        return output.trim();
      };
    },
  };
}
