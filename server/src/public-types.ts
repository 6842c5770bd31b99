export type {
  CheckoutInput,
  Payment,
  PaymentDetail,
  PaymentItem,
  PaymentState,
  PaymentSummary,
  Started,
  TimelineEntry,
} from '../../contracts/payments';
export type { Environment, ProviderId } from '../../contracts/plugin';
export type { CheckoutGuard, PayNowConfig, Visit } from './config/schema';
export type { EventName, PayNowEvent } from '../../contracts/events';
export type { EventHandler, EventsService, HandlerOptions } from './services/events/handlers';
export type { Access, Me, Price, Product } from '../../contracts/storefront';
export type { AccessRule } from './domain/access';
export type { EndAccessInput, GiveAccessInput, Member } from '../../contracts/access';
export type { CheckoutService } from './services/shop/checkout';
export type { Audit } from '../../contracts/audits';
export type { Dispute } from '../../contracts/disputes';
export type { Health } from '../../contracts/health';
export type { Invoice, InvoiceDetail, InvoiceInput } from '../../contracts/invoices';
export type { CaptureInput, Movement, RefundInput } from '../../contracts/movements';
export type { Overview } from '../../contracts/overview';
export type { AuditsService } from './services/reports/audits';
export type { HoldsService } from './services/payments/holds';
export type { InvoicesService } from './services/invoices/invoices';
export type { PrivacyService } from './services/setup/privacy';
export type { RefundsService } from './services/payments/refunds';
export type { ReviewsService } from './services/payments/reviews';
export type { AccessService, CredentialsService, PaymentsService } from './wiring/registry';
export type { WebhooksService } from './services/setup/webhooks';
export type {
  Subscription,
  SubscriptionDetail,
  SubscriptionSummary,
} from '../../contracts/subscriptions';
export type { SubscriptionsService } from './wiring/registry';
export type { ChangePreview } from '../../contracts/subscriptions';
export type { ImportedSubscriber, SubscriberImportInput } from '../../contracts/subscriber-import';
export type { Claimed, Erased } from '../../contracts/customers';
export type { Purchase } from '../../contracts/payments';
export type { DoubtsService } from './services/payments/doubts';
export type { ProductImage } from '../../contracts/storefront';
export type { Download, EntryRef, Sale, SaleAnswer } from '../../contracts/sale';
export type { DocumentLink, Quote, TaxDetail, TaxLine } from '../../contracts/totals';
