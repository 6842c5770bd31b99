import { adminApi } from '@strapi/strapi/admin';

import { PLUGIN_ID } from '../../../contracts/plugin';

const api = adminApi.injectEndpoints({
  endpoints: (builder) => ({
    payNowResource: builder.query<unknown, string>({
      query: (path) => `/${PLUGIN_ID}${path}`,
      // Money changes behind the panel's back, so nothing is shown from an earlier visit.
      keepUnusedDataFor: 0,
    }),
  }),
});

export interface Resource<Body> {
  body: Body | undefined;
  error: string | undefined;
  isLoading: boolean;
  reload(): Promise<void>;
}

export function useResource<Body>(path: string, pollingInterval = 0): Resource<Body> {
  const { currentData, error, refetch } = api.usePayNowResourceQuery(path, {
    pollingInterval,
    refetchOnMountOrArgChange: true,
  });
  return {
    body: currentData as Body | undefined,
    error: error && (error.message ?? 'Error'),
    isLoading: currentData === undefined && !error,
    async reload() {
      await refetch();
    },
  };
}
