import { Box } from '@strapi/design-system';

import type { FirstStep } from '../../../../contracts/overview';
import { Section } from '../../components/Section';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { FirstSteps } from './FirstSteps';
import { useOverview } from './useOverview';

// The step was taken further down the page. The margin clears Strapi's sticky header.
const IN_VIEW = {
  ref: (box: HTMLElement | null) => box?.scrollIntoView({ block: 'nearest' }),
  style: { scrollMarginTop: '12rem' },
};

function Following({ after }: { after: FirstStep }) {
  const t = useText();
  const steps = useOverview('30').body?.data.firstSteps ?? [];
  const at = steps.findIndex(({ isDone }) => !isDone);
  if (steps[at - 1]?.name !== after) return null;
  return (
    <Box {...IN_VIEW}>
      <Section title={t('firstSteps.next')}>
        <FirstSteps steps={steps.slice(at, at + 1)} />
      </Section>
    </Box>
  );
}

/** On a new site, leads on from the page on which a first step has just been taken. */
export const NextStep = ({ after }: { after: FirstStep }) =>
  useCan()('overview.read') ? <Following after={after} /> : null;
