import { Button, Dialog } from '@strapi/design-system';
import { useBlocker, type Blocker } from 'react-router-dom';

import { useText } from '../translations';
import { useFocusReturn } from '../useFocusReturn';

function Question({ blocker }: { blocker: Extract<Blocker, { state: 'blocked' }> }) {
  const t = useText();
  useFocusReturn();
  return (
    <Dialog.Root open onOpenChange={() => blocker.reset()}>
      <Dialog.Content>
        <Dialog.Header>{t('unsaved.title')}</Dialog.Header>
        <Dialog.Body>{t('unsaved.text')}</Dialog.Body>
        <Dialog.Footer>
          <Dialog.Cancel>
            <Button fullWidth variant="tertiary">
              {t('unsaved.stay')}
            </Button>
          </Dialog.Cancel>
          <Button fullWidth variant="danger-light" onClick={() => blocker.proceed()}>
            {t('unsaved.leave')}
          </Button>
        </Dialog.Footer>
      </Dialog.Content>
    </Dialog.Root>
  );
}

export function UnsavedChanges({ when }: { when: boolean }) {
  const blocker = useBlocker(when);
  return blocker.state === 'blocked' ? <Question blocker={blocker} /> : null;
}
