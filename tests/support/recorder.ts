import type { Site } from './site';

/** A `setup` that keeps every event which reaches Strapi's hub. */
export function recordEvents(strapi: any) {
  const events: any[] = ((globalThis as any).events = []);
  strapi.eventHub.subscribe(async (name: string, event: any) => {
    if (name.startsWith('pay-now.')) events.push(event);
  });
}

/** The events about a record, once all have been delivered. */
export async function eventsAbout(site: Site, record: { id: string } | null): Promise<any[]> {
  await site.idle();
  const all: any[] = await site.app.run(() => (globalThis as any).events);
  return record ? all.filter((event) => JSON.stringify(event).includes(record.id)) : all;
}

export const namesAbout = async (site: Site, record: { id: string }) =>
  (await eventsAbout(site, record)).map(({ name }) => name).sort();
