export type { Payment, PaymentDetail, PaymentState, TimelineEntry } from '../../contracts/payments';
export type { Environment, ProviderId } from '../../contracts/plugin';
export type { PayNowConfig } from './config/schema';
export type { EventName, PayNowEvent } from '../../contracts/events';
export type { EventHandler, EventsService, HandlerOptions } from './services/handlers';
