import type { Download } from '../../../contracts/sale';
import { html, type Html } from './html';

export const downloadLinks = (downloads: Download[]): Html[] =>
  downloads.map(({ name, url }) => html`<p><a href="${url}">Download ${name}</a></p>`);
