/** An invoice with every field, typed as a person would. */
export const WHOLE_INVOICE = {
  currency: 'eur',
  invoicer: {
    businessName: 'Example Ltd',
    email: 'us@example.com',
    taxId: 'GB123',
    address: { line1: '1 High St', country: 'uk' },
  },
  recipient: {
    name: 'Zoë van Dijk',
    email: ' zoe@example.com',
    address: { city: 'Delft', postalCode: '2611', country: 'NL' },
  },
  shipTo: { name: 'Depot', address: { city: 'Graz', country: 'AT' } },
  items: [
    {
      name: 'Advice',
      description: 'By the hour',
      quantity: '1,5',
      unitAmount: '€ 80',
      taxPercent: '20 %',
      taxName: 'VAT',
      discount: '10%',
    },
    { name: 'Book', unitAmount: '14,50', discount: '2,50' },
  ],
  discount: '12.5%',
  shipping: '4',
  note: 'Thank you',
  terms: 'Thirty days',
  dueDate: '2031-01-31',
  allowPartialPayment: true,
  minimumPayment: '20',
  allowTip: true,
};
