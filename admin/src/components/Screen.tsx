import { Button, Flex } from '@strapi/design-system';
import { Layouts, Page } from '@strapi/strapi/admin';
import type { ReactNode } from 'react';

import type { Permission } from '../../../contracts/permissions';
import type { Resource } from '../api/useResource';
import { needs } from '../permissions';
import { useText } from '../translations';

export const Protected = (props: { by: Permission; children: ReactNode }) => (
  <Page.Protect permissions={needs(props.by)}>{props.children}</Page.Protect>
);

/** The loading and error states of a page that needs one resource. */
export function Loaded<Data>(props: {
  resource: Resource<{ data: Data }>;
  children: (data: Data) => ReactNode;
}) {
  const t = useText();
  const { body, error, reload } = props.resource;
  if (body) return <>{props.children(body.data)}</>;
  if (!error) return <Page.Loading />;
  const retry = (
    <Button variant="secondary" onClick={() => void reload()}>
      {t('action.retry')}
    </Button>
  );
  return <Page.Error content={error} action={retry} />;
}

interface ScreenProps {
  title: string;
  subtitle?: ReactNode;
  actions?: ReactNode;
  badge?: ReactNode;
  back?: ReactNode;
  children: ReactNode;
}

export const Screen = ({ title, subtitle, actions, badge, back, children }: ScreenProps) => (
  <Page.Main>
    <Page.Title>{title}</Page.Title>
    <Layouts.Header
      title={title}
      subtitle={subtitle}
      primaryAction={actions}
      secondaryAction={badge}
      navigationAction={back}
    />
    <Layouts.Content>
      <Flex direction="column" alignItems="stretch" gap={6} paddingBottom={8}>
        {children}
      </Flex>
    </Layouts.Content>
  </Page.Main>
);
