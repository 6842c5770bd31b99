import { z } from 'zod';
import type { Route } from '../../http';
import type { Call, StripeBooks } from '../books';
import { invalid, readParams } from '../errors';
import { count, flag, list } from '../params';
import { hasEnded, tell } from './bills';
import { periodsAfter } from './members';
import { memberOf } from './subscriptions';
import { scheduleView } from './views';

const { strictObject: fields } = z;
const items = list(fields({ price: z.string(), quantity: z.literal('1') }));
const none = z.literal('none');

/** The one kind of schedule that is simulated: the present period, and then another price. */
const updateParams = fields({
  end_behavior: z.literal('release'),
  proration_behavior: none,
  phases: fields({
    0: fields({ items, start_date: count, end_date: count }),
    1: fields({
      items,
      duration: fields({ interval: z.string(), interval_count: count }),
      billing_cycle_anchor: z.literal('phase_start'),
      proration_behavior: none,
    }),
  }),
});

export function scheduleRoutes(books: StripeBooks): Route<Call, unknown>[] {
  const [path, { schedules, prices }] = ['/v1/subscription_schedules', books.billing];
  function inForce(account: string, id: string) {
    const schedule = schedules.of(account, id);
    memberOf(books, account, schedule.member.id);
    if (schedule.isReleased) throw invalid('This schedule is released.');
    return schedule;
  }
  return [
    {
      method: 'POST',
      path,
      handle({ account, params }) {
        const { from_subscription: id } = readParams(
          fields({ from_subscription: z.string() }),
          params,
        );
        const member = memberOf(books, account, id);
        if (member.schedule || hasEnded(member))
          throw invalid('This subscription cannot get a schedule.');
        const phases = [{ price: member.price, ...member.period }];
        member.schedule = schedules.add({
          ...books.stamp('sub_sched'),
          account,
          member,
          phases,
          isReleased: false,
        });
        return scheduleView(member.schedule);
      },
    },
    {
      method: 'POST',
      path: `${path}/:id`,
      handle({ account, params }, id) {
        const [schedule, { phases }] = [inForce(account, id), readParams(updateParams, params)];
        const [present] = schedule.phases;
        if (present?.start !== phases[0].start_date || present.end !== phases[0].end_date)
          throw invalid('The dates of the present phase cannot be changed.');
        const price = prices.of(account, phases[1].items[0]?.price ?? '');
        schedule.phases = [
          present,
          { price, start: present.end, end: periodsAfter(present.end, price, 1) },
        ];
        tell(books, schedule.member, 'updated');
        return scheduleView(schedule);
      },
    },
    {
      method: 'POST',
      path: `${path}/:id/release`,
      handle({ account, params }, id) {
        readParams(fields({ preserve_cancel_date: flag.optional() }), params);
        const schedule = Object.assign(inForce(account, id), { isReleased: true });
        schedule.member.schedule = null;
        tell(books, schedule.member, 'updated');
        return scheduleView(schedule);
      },
    },
  ];
}
