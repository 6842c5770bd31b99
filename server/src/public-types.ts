export type {
  CheckoutInput,
  Payment,
  PaymentDetail,
  PaymentItem,
  PaymentState,
  PaymentSummary,
  TimelineEntry,
} from '../../contracts/payments';
export type { Environment, ProviderId } from '../../contracts/plugin';
export type { CheckoutGuard, PayNowConfig, Visit } from './config/schema';
export type { EventName, PayNowEvent } from '../../contracts/events';
export type { EventHandler, EventsService, HandlerOptions } from './services/handlers';
export type { Access, Me, Price, Product } from '../../contracts/storefront';
export type { AccessRule, AccessService } from './services/access';
export type { CheckoutService } from './services/checkout';
