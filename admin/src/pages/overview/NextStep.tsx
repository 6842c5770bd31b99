import type { FirstStep } from '../../../../contracts/overview';
import { Section } from '../../components/Section';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { FirstSteps } from './FirstSteps';
import { useOverview } from './useOverview';

function Following({ after }: { after: FirstStep }) {
  const t = useText();
  const steps = useOverview('30').body?.data.firstSteps ?? [];
  const at = steps.findIndex(({ isDone }) => !isDone);
  if (steps[at - 1]?.name !== after) return null;
  return (
    <Section title={t('firstSteps.next')}>
      <FirstSteps steps={steps.slice(at, at + 1)} />
    </Section>
  );
}

/** On a new site, leads on from the page on which a first step has just been taken. */
export const NextStep = ({ after }: { after: FirstStep }) =>
  useCan()('overview.read') ? <Following after={after} /> : null;
