import { Typography } from '@strapi/design-system';

/** What a section says in place of its rows. */
export const Empty = ({ children }: { children: string }) => (
  <Typography textColor="neutral600">{children}</Typography>
);
