import type { AxiosStatic } from 'axios';

let loading: Promise<AxiosStatic> | undefined;

/** Loaded with the first call, which keeps it out of Strapi's start. */
export const loadAxios = (): Promise<AxiosStatic> =>
  (loading ??= import('axios').then((module) => module.default));
