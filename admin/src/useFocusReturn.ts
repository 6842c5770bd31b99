import { useEffect, useState } from 'react';

/** For a dialog that is mounted to open it: the keyboard goes back to where it was. */
export function useFocusReturn(): void {
  const [opener] = useState(() => document.activeElement);
  // After the dialog's own focus trap has let go.
  useEffect(
    () => () => void setTimeout(() => opener instanceof HTMLElement && opener.focus()),
    [opener],
  );
}
