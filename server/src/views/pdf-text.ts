// Text in any script for a PDF. The library takes one font for a string, and prints a blank for what that lacks.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

import type { Font } from 'fontkit';
import type {} from 'pdfkit';

import { unpacked } from './woff';

export interface Style {
  size: number;
  isBold?: boolean;
  colour?: string;
}

interface Face {
  file: string;
  data: Buffer;
  has(character: string): boolean;
}

/** Characters that are drawn with one font, in one direction. */
interface Run {
  text: string;
  face: Face;
  isReversed: boolean;
}

const resolve = (name: string): string => createRequire(__filename).resolve(name);
const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}]/u;
const MIRRORED: Partial<Record<string, string>> = { '(': ')', ')': '(', '[': ']', ']': '[' };
const isBackwards = (cluster: string): boolean =>
  RIGHT_TO_LEFT.test(cluster) && !/\p{N}/u.test(cluster);
// The last resort has glyphs for most scripts, but cannot join the letters of any but these.
const UNJOINED =
  /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Bopomofo}\p{sc=Common}\p{sc=Latin}]+$/u;

const faces = new Map<string, Promise<Face>>();

async function load(file: string): Promise<Face> {
  const [{ create }, data] = await Promise.all([import('fontkit'), readFile(file).then(unpacked)]);
  const font = create(data) as Font;
  const has = (cluster: string) =>
    [...cluster].every((each) => font.hasGlyphForCodePoint(each.codePointAt(0) ?? 0));
  return { file, data, has };
}

function faceAt(file: string): Promise<Face> {
  if (!faces.has(file)) faces.set(file, load(file));
  return faces.get(file) as Promise<Face>;
}

const tidy = (text: string): string =>
  text
    .normalize('NFC')
    .replace(/(?!\u200c)[\p{Cf}\p{Variation_Selector}]/gu, '')
    .replace(/[\p{Cc}\u2028\u2029]/gu, ' ');

const numbersOf = (cluster: string): string =>
  [...cluster]
    .map((each) => `[U+${each.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}]`)
    .join('');

/** `all` is every text that will be written, so that a font is read only if it is needed. */
export async function writerFor(pdf: PDFKit.PDFDocument, all: string, ownFonts: string[]) {
  const [plain, bold] = (await Promise.all(
    ['', '-Bold'].map((weight) => faceAt(resolve(`dejavu-fonts-ttf/ttf/DejaVuSans${weight}.ttf`))),
  )) as [Face, Face];
  const isCovered = plain.has(tidy(all));
  const own = isCovered ? [] : await Promise.all(ownFonts.map(faceAt));
  const last = isCovered
    ? undefined
    : await faceAt(resolve('@fontsource/unifont/files/unifont-latin-400-normal.woff'));
  for (const { file, data } of [plain, bold, ...own, ...(last ? [last] : [])])
    pdf.registerFont(file, data);

  const segmenter = new Intl.Segmenter();
  const clustersOf = (text: string): string[] =>
    [...segmenter.segment(text)].map(({ segment }) => segment);
  const faceOf = (cluster: string, isBold = false): Face | undefined =>
    [isBold ? bold : plain, plain, ...own].find((face) => face.has(cluster)) ??
    (UNJOINED.test(cluster) && last?.has(cluster) ? last : undefined);

  function runsOf(line: string, { isBold }: Style): Run[] {
    const runs: Run[] = [];
    const clusters = clustersOf(line);
    for (const [index, cluster] of clusters.entries()) {
      const [before, face] = [runs.at(-1), faceOf(cluster, isBold) ?? plain];
      // Spaces and marks go with the right-to-left letters around them, as does an apostrophe after one.
      const next = () => clusters.slice(index).find((each) => /[\p{L}\p{N}]/u.test(each)) ?? '';
      const isAmong =
        !!before?.isReversed &&
        (isBackwards(next()) ||
          /^['’]$/.test(cluster) ||
          (cluster === ')' && before.text.includes(')')));
      const isReversed = isAmong || isBackwards(cluster);
      const text = (isReversed && MIRRORED[cluster]) || cluster;
      // Arabic digits run from the left, and the library would turn a run of them round.
      const isAlone = !isReversed && RIGHT_TO_LEFT.test(text + (before?.text ?? ''));
      if (before?.face === face && before.isReversed === isReversed && !isAlone)
        before.text += text;
      else runs.push({ text, face, isReversed });
    }
    return runs;
  }

  // With `features`, a run is laid out as a whole, which puts right-to-left words in their order.
  const measure = ({ text, face }: Run, { size }: Style): number =>
    pdf.font(face.file).fontSize(size).widthOfString(text, { features: [] });
  const widthOf = (line: string, style: Style): number =>
    runsOf(line, style).reduce((width, run) => width + measure(run, style), 0);

  return {
    hasUnshown: !isCovered && clustersOf(tidy(all)).some((cluster) => !faceOf(cluster)),

    /** Breaks at spaces, and within a word only when that is wider than a line. */
    wrap(text: string, width: number, style: Style): string[] {
      const shown = clustersOf(tidy(text))
        .map((cluster) => (faceOf(cluster) ? cluster : numbersOf(cluster)))
        .join('');
      const pieces = shown
        .split(/(?<= )/)
        .flatMap((word) =>
          widthOf(word, style) > width
            ? word
                .split(/(?<=\])/)
                .flatMap((part) => (/^\[U\+/.test(part) ? part : clustersOf(part)))
            : word,
        );
      const lines = [''];
      let used = 0;
      for (const piece of pieces) {
        if (used > 0 && used + widthOf(piece.trimEnd(), style) > width) {
          lines.push('');
          used = 0;
        }
        lines[lines.length - 1] += piece;
        used += widthOf(piece, style);
      }
      return lines.map((line) => line.trimEnd());
    },

    /** With `isRight`, `x` is where the line ends. `y` is its baseline. */
    write(line: string, x: number, y: number, style: Style, isRight = false): void {
      let at = isRight ? x - widthOf(line, style) : x;
      for (const run of runsOf(line, style)) {
        const width = measure(run, style);
        pdf.fillColor(style.colour ?? '#212134');
        pdf.text(run.text, at, y, { features: [], lineBreak: false, baseline: 'alphabetic' });
        at += width;
      }
    },
  };
}
