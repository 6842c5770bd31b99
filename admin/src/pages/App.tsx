import { Page } from '@strapi/strapi/admin';
import { Route, Routes } from 'react-router-dom';

import { Protected } from '../components/Screen';
import { useText } from '../translations';
import { PaymentPage } from './payments/PaymentPage';
import { PaymentsPage } from './payments/PaymentsPage';

export default function App() {
  const t = useText();
  return (
    <Protected by="payments.read">
      <Routes>
        <Route index element={<PaymentsPage />} />
        <Route path="payments/:id" element={<PaymentPage />} />
        <Route path="*" element={<Page.Error content={t('error.noPage')} />} />
      </Routes>
    </Protected>
  );
}
