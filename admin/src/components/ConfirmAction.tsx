import { Button, Flex, Modal, Typography, type ButtonProps } from '@strapi/design-system';
import { useNotification } from '@strapi/strapi/admin';
import { useState, type FormEvent, type ReactNode } from 'react';

import { useKeyedSend, type Failure } from '../api/useSend';
import { useText } from '../translations';
import { useFocusReturn } from '../useFocusReturn';
import { Notice } from './Notice';

export interface ConfirmProps<Data> {
  title: string;
  /** What will happen, with the amount. */
  text: string;
  /** The button's words, with the amount. */
  confirm: string;
  isDangerous?: boolean;
  isReady?: boolean;
  path: string;
  body?: object;
  describe(data: Data): string;
  /** Runs whatever the answer, since a failure can change things too. */
  onDone(): Promise<void>;
  onClose(): void;
  children?: ReactNode;
}

/** Asks before it posts. Pressing again after a lost answer repeats the request, not the action. */
export function Confirm<Data>(props: ConfirmProps<Data>) {
  const {
    title,
    text,
    confirm,
    isDangerous,
    isReady = true,
    path,
    body,
    describe,
    onDone,
    onClose,
    children,
  } = props;
  const t = useText();
  const { toggleNotification } = useNotification();
  const { send, isSending } = useKeyedSend();
  const [failure, setFailure] = useState<Failure>();
  useFocusReturn();

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    event.stopPropagation();
    const sent = isReady ? await send<Data>(path, body) : undefined;
    if (!sent) return;
    setFailure(sent.failure);
    if (sent.failure) return;
    toggleNotification({ type: 'success', message: describe(sent.data) });
    onClose();
    await onDone();
  }

  function close(): void {
    onClose();
    if (failure) void onDone();
  }

  return (
    <Modal.Root open onOpenChange={close}>
      <Modal.Content aria-describedby={undefined} style={{ maxWidth: '56rem' }}>
        <form noValidate onSubmit={(event) => void submit(event)}>
          <Modal.Header closeLabel={t('action.close')}>
            <Modal.Title>{title}</Modal.Title>
          </Modal.Header>
          <Modal.Body>
            <Flex direction="column" alignItems="stretch" gap={5}>
              <Typography tag="p">{text}</Typography>
              {children}
              {failure && <Notice tone="danger">{failure.message}</Notice>}
            </Flex>
          </Modal.Body>
          <Modal.Footer>
            <Button type="button" variant="tertiary" onClick={close}>
              {t('action.back')}
            </Button>
            <Button
              type="submit"
              variant={isDangerous ? 'danger' : 'default'}
              loading={isSending}
              disabled={!isReady}
            >
              {confirm}
            </Button>
          </Modal.Footer>
        </form>
      </Modal.Content>
    </Modal.Root>
  );
}

interface OpenerProps extends Pick<ButtonProps, 'variant'> {
  label: string;
  children(close: () => void): ReactNode;
}

/** A button and the dialog that it opens, which starts afresh each time. */
export function Opener({ label, variant = 'tertiary', children }: OpenerProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button type="button" variant={variant} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {isOpen && children(() => setOpen(false))}
    </>
  );
}

/** An action that needs nothing but a yes. */
export function ConfirmAction<Data>(
  props: Omit<ConfirmProps<Data>, 'onClose' | 'title'> & Omit<OpenerProps, 'children'>,
) {
  const { label, variant, ...dialog } = props;
  return (
    <Opener label={label} variant={variant}>
      {(close) => <Confirm {...dialog} title={label} onClose={close} />}
    </Opener>
  );
}
