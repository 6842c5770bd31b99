import { buffer } from 'node:stream/consumers';

import type { Sheet } from '../domain/documents';
import { writerFor, type Style } from './pdf-text';

// In points, on A4.
const [LEFT, WIDTH, TOP, BOTTOM, GUTTER] = [56, 483, 64, 786, 10];
const COLUMNS = {
  whole: [1],
  halves: [0.5, 0.5],
  facts: [0.4, 0.6],
  items: [0.46, 0.14, 0.2, 0.2],
  taxes: [0.4, 0.2, 0.2, 0.2],
};

const TEXT: Style = { size: 9.5 };
const STRONG: Style = { ...TEXT, isBold: true };
const SOFT: Style = { size: 8.5, colour: '#5d5d7d' };

/** The same sheet gives the same bytes. The library and the fonts are loaded on the first call. */
export async function toPdf(sheet: Sheet, issuedAt: Date, ownFonts: string[]): Promise<Buffer> {
  const { default: Document } = await import('pdfkit');
  const { title, warning, facts, parties, items, taxes, notes } = sheet;
  const info = { Title: title, CreationDate: issuedAt, Producer: 'Pay Now', Creator: 'Pay Now' };
  const pdf = new Document({ size: 'A4', margin: 0, lang: sheet.locale, info, font: '' });
  const all = [title, warning, facts, parties, items, taxes, notes, sheet.unshown]
    .flat(2)
    .join(' ');
  const { wrap, write, hasUnshown } = await writerFor(pdf, all, ownFonts);
  let y = TOP;

  /** In a table of figures, all columns but the first are set to the right. */
  function row(cells: (string | string[])[], columns: keyof typeof COLUMNS, style = TEXT): void {
    const widths = COLUMNS[columns].map((share) => share * WIDTH);
    const wrapped = widths.map((width, index) =>
      [cells[index] ?? []].flat().flatMap((text) => wrap(text, width - GUTTER, style)),
    );
    for (let line = 0; wrapped.some((lines) => line < lines.length); line++) {
      if ((y += style.size * 1.5) > BOTTOM) {
        pdf.addPage();
        write(title, LEFT, TOP, SOFT);
        y = TOP + 30;
      }
      let x = LEFT;
      for (const [index, width] of widths.entries()) {
        const isRight = index > 0 && widths.length > 2;
        write(wrapped[index]?.[line] ?? '', isRight ? x + width : x, y, style, isRight);
        x += width;
      }
    }
  }

  function rule(): void {
    pdf
      .moveTo(LEFT, (y += 6))
      .lineTo(LEFT + WIDTH, y)
      .lineWidth(0.5)
      .stroke('#8e8ea9');
    y += 2;
  }

  function table([head = [], ...rows]: string[][], columns: keyof typeof COLUMNS): void {
    y += 22;
    row(head, columns, SOFT);
    rule();
    for (const cells of rows) row(cells, columns);
  }

  row([title], 'whole', { size: 17, isBold: true });
  if (warning) row([warning], 'whole', { ...STRONG, colour: '#b72b1a' });
  y += 22;
  const named = parties.filter((lines) => lines.length > 1);
  row(
    named.map(([heading = '']) => heading),
    'halves',
    SOFT,
  );
  row(
    named.map((lines) => lines.slice(1)),
    'halves',
  );
  y += 18;
  for (const fact of facts) row(fact, 'facts');
  table(items.slice(0, -1), 'items');
  rule();
  row(items.at(-1) ?? [], 'items', STRONG);
  table(taxes, 'taxes');
  y += 22;
  for (const note of hasUnshown ? [...notes, sheet.unshown] : notes) row([note], 'whole');

  pdf.end();
  return buffer(pdf);
}
