/** A copy of a text for where there is little room: on one line, and cut between characters. */
export function shorten(text: string | null | undefined, max: number): string | undefined {
  const line = text?.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (!line || line.length <= max) return line || undefined;
  return `${line.slice(0, max - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}
