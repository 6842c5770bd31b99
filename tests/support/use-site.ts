import { startSite, type Site, type SiteOptions } from './site';

/** One site for the tests of a file or block. Each test begins with no faults and no calls. */
export function useSite(options?: SiteOptions | (() => Promise<SiteOptions>)): Site {
  const site = {} as Site;
  beforeAll(async () => {
    Object.assign(site, await startSite(typeof options === 'function' ? await options() : options));
  });
  beforeEach(() => {
    site.simulator.clearFaults();
    site.simulator.clearCalls();
    site.simulator.deliverWebhooks({});
  });
  afterAll(() => site.stop?.());
  return site;
}
