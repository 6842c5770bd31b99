import ipaddr from 'ipaddr.js';

/** Who a rate limit counts: an IPv4 address, or the /64 that one IPv6 subscriber has to itself. */
export function clientOf(address: string): string {
  // Some proxies add the client's port.
  const bare = address.replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3');
  if (!ipaddr.isValid(bare)) return 'unknown';
  const parsed = ipaddr.process(bare);
  if (!(parsed instanceof ipaddr.IPv6)) return parsed.toString();
  return `${new ipaddr.IPv6([...parsed.parts.slice(0, 4), 0, 0, 0, 0]).toString()}/64`;
}
