import { useEffect, useState } from 'react';

function focus(opener: Element | null): void {
  if (opener instanceof HTMLElement) opener.focus();
  if (document.activeElement === document.body) document.querySelector('main')?.focus();
}

/** For a dialog that is mounted to open it: the keyboard goes back to where it was, or to the page if that has gone. */
export function useFocusReturn(): void {
  const [opener] = useState(() => document.activeElement);
  // After the dialog's own focus trap has let go.
  useEffect(() => () => void setTimeout(focus, 0, opener), [opener]);
}
