export type { Payment, PaymentDetail, PaymentState, TimelineEntry } from '../../contracts/payments';
export type { Environment, ProviderId } from '../../contracts/plugin';
export type { PayNowConfig } from './config/schema';
