import type { Download } from '../../../contracts/sale';
import type { DocumentLink } from '../../../contracts/totals';
import type { Words } from '../languages/words';
import { html, type Html } from './html';

export interface Files {
  downloads: Download[];
  documents?: DocumentLink[];
}

export const labelled = ({ downloads, documents = [] }: Files, { say }: Words) => [
  ...downloads.map(({ name, url }) => ({ url, label: say('page.download', { name }) })),
  ...documents.map(({ kind, number, url }) => ({
    url,
    label: `${say(`document.${kind}`, { number })} (PDF)`,
  })),
];

export const linkLine = ({ label, url }: { label: string; url: string }): Html =>
  html`<p><a href="${url}">${label}</a></p>`;

export const downloadLinks = (files: Files, words: Words): Html[] =>
  labelled(files, words).map(linkLine);
