import type { Reply } from './http';

export const escape = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { margin: 0 }
  header { background: #fde047; color: #1c1917; padding: .75rem 1rem; text-align: center }
  main { max-width: 26rem; margin: 2.5rem auto; padding: 0 1rem; overflow-wrap: anywhere }
  h1 { font-size: 2rem; margin: 0 }
  form { display: grid; gap: .25rem; margin-top: 1.5rem }
  button { font: inherit; padding: .6rem; border-radius: .4rem; border: 1px solid GrayText; cursor: pointer }
  button:first-of-type { background: #166534; border-color: #166534; color: white; font-weight: 600 }
  small { margin-bottom: .75rem }
  [role=alert] { border-left: 4px solid #dc2626; padding: .5rem .75rem }`;

/** A page that nobody could take for a provider's own. */
export const page = (status: number, title: string, content: string): Reply => ({
  status,
  headers: { 'Content-Type': 'text/html; charset=utf-8', 'Cache-Control': 'no-store' },
  body: `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Simulator: ${escape(title)}</title>
<style>${STYLE}</style>
<header><strong>Payment simulator.</strong> This is not a real provider, and no money moves.</header>
<main>${content}</main>
</html>`,
});

/** One button for each choice, as `[value, label, what it does]`. */
export const choices = (list: [string, string, string][]): string =>
  `<form method="post">${list
    .map(
      ([value, label, hint]) =>
        `<button name="choice" value="${value}">${label}</button><small>${hint}</small>`,
    )
    .join('')}</form>`;
