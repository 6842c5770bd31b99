import { Typography } from '@strapi/design-system';

export const Note = ({ color = 'neutral600', children }: { color?: string; children: string }) => (
  <Typography tag="p" variant="pi" textColor={color}>
    {children}
  </Typography>
);
