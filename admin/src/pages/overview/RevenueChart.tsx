import { Box } from '@strapi/design-system';
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  Tooltip,
} from 'chart.js';
import { useEffect, useRef } from 'react';
import { useIntl } from 'react-intl';
import { useTheme } from 'styled-components';

import type { CurrencyRevenue } from '../../../../contracts/overview';
import { useText } from '../../translations';

Chart.register(BarController, BarElement, CategoryScale, LinearScale, Legend, Tooltip);

export default function RevenueChart({
  revenue: { currency, days },
}: {
  revenue: CurrencyRevenue;
}) {
  const t = useText();
  const { formatDate, locale } = useIntl();
  const { colors } = useTheme();
  const canvas = useRef<HTMLCanvasElement>(null);

  useEffect(() => {
    if (!canvas.current) return undefined;
    const ticks = { color: colors.neutral600 };
    const chart = new Chart(canvas.current, {
      type: 'bar',
      data: {
        labels: days.map(({ day }) =>
          formatDate(day, { month: 'short', day: 'numeric', timeZone: 'UTC' }),
        ),
        datasets: [
          {
            label: t('field.gross'),
            data: days.map((day) => Number(day.gross)),
            backgroundColor: colors.primary600,
          },
          {
            label: t('field.refunds'),
            data: days.map((day) => -Number(day.refunds) || 0),
            backgroundColor: colors.warning500,
          },
        ],
      },
      options: {
        locale,
        animation: false,
        maintainAspectRatio: false,
        interaction: { mode: 'index', intersect: false },
        plugins: { legend: { align: 'end', labels: { ...ticks, boxWidth: 12 } } },
        scales: {
          x: {
            stacked: true,
            grid: { display: false },
            ticks: { ...ticks, maxTicksLimit: 10, maxRotation: 0 },
          },
          y: {
            stacked: true,
            grid: { color: colors.neutral150 },
            ticks,
            title: { ...ticks, display: true, text: currency },
          },
        },
      },
    });
    return () => chart.destroy();
  }, [colors, currency, days, formatDate, locale, t]);

  return (
    <Box position="relative" height="24rem">
      <canvas ref={canvas} role="img" aria-label={t('overview.chart', { currency })} />
    </Box>
  );
}
