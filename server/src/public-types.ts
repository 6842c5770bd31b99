export type { EndAccessInput, GiveAccessInput, Member } from '../../contracts/access';
export type { Audit } from '../../contracts/audits';
export type { Claimed, Erased } from '../../contracts/customers';
export type { Dispute } from '../../contracts/disputes';
export type { EventName, PayNowEvent } from '../../contracts/events';
export type { Health } from '../../contracts/health';
export type { Invoice, InvoiceDetail, InvoiceInput } from '../../contracts/invoices';
export type { CaptureInput, Movement, RefundInput } from '../../contracts/movements';
export type { Overview } from '../../contracts/overview';
export type {
  CheckoutInput,
  Payment,
  PaymentDetail,
  PaymentItem,
  PaymentState,
  PaymentSummary,
  Purchase,
  Started,
  TimelineEntry,
} from '../../contracts/payments';
export type { Environment, ProviderId } from '../../contracts/plugin';
export type { Download, EntryRef, Sale, SaleAnswer } from '../../contracts/sale';
export type { Access, Me, Price, Product, ProductImage } from '../../contracts/storefront';
export type { ImportedSubscriber, SubscriberImportInput } from '../../contracts/subscriber-import';
export type {
  ChangePreview,
  Subscription,
  SubscriptionDetail,
  SubscriptionSummary,
} from '../../contracts/subscriptions';
export type { DocumentLink, Quote, TaxDetail, TaxLine } from '../../contracts/totals';
export type { CheckoutGuard, PayNowConfig, Visit } from './config/schema';
export type { AccessRule } from './domain/access';
export type { EventHandler, EventsService, HandlerOptions } from './services/events/handlers';
export type { InvoicesService } from './services/invoices/invoices';
export type { DoubtsService } from './services/payments/doubts';
export type { HoldsService } from './services/payments/holds';
export type { RefundsService } from './services/payments/refunds';
export type { ReviewsService } from './services/payments/reviews';
export type { AuditsService } from './services/reports/audits';
export type { PrivacyService } from './services/setup/privacy';
export type { WebhooksService } from './services/setup/webhooks';
export type { CheckoutService } from './services/shop/checkout';
export type {
  AccessService,
  CredentialsService,
  PaymentsService,
  SubscriptionsService,
} from './wiring/registry';
