import { Button, type ButtonProps } from '@strapi/design-system';
import { useNotification } from '@strapi/strapi/admin';

import { useSend } from '../api/useSend';

interface Props<Data> extends Pick<ButtonProps, 'variant' | 'startIcon' | 'disabled'> {
  path: string;
  body?: object;
  /** Runs whatever the answer, since a failure can change things too. */
  onDone(): Promise<void>;
  /** What to say when it worked. */
  describe(data: Data): string;
  /** Whether the answer is bad news all the same. */
  isBad?(data: Data): boolean;
  children: string;
}

/** A button that posts to the server and says how that went. */
export function ActionButton<Data>(props: Props<Data>) {
  const { path, body, onDone, describe, isBad, children, ...button } = props;
  const { toggleNotification } = useNotification();
  const { send, isSending } = useSend();

  async function act(): Promise<void> {
    const sent = await send<Data>(path, body);
    if (!sent) return;
    await onDone();
    toggleNotification(
      sent.failure
        ? { type: 'danger', message: sent.failure.message }
        : { type: isBad?.(sent.data) ? 'warning' : 'success', message: describe(sent.data) },
    );
  }

  return (
    <Button
      type="button"
      variant="secondary"
      {...button}
      loading={isSending}
      onClick={() => void act()}
    >
      {children}
    </Button>
  );
}
