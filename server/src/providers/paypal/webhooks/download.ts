import { isLoopback } from '../../../domain/address';
import { loadAxios } from '../api/http';

/** `refused`: the server has answered, and not with the file. `unreachable`: it may yet. */
export type Download = (
  url: string,
  maxBytes: number,
) => Promise<Buffer | 'refused' | 'unreachable'>;

export const createDownload =
  (timeoutMs: number): Download =>
  async (url, maxBytes) => {
    const axios = await loadAxios();
    try {
      const { status, data } = await axios.get<Buffer>(url, {
        responseType: 'arraybuffer',
        maxRedirects: 0,
        maxContentLength: maxBytes,
        validateStatus: null,
        signal: AbortSignal.timeout(timeoutMs),
        ...(isLoopback(new URL(url).hostname) && { proxy: false }),
      });
      if (status === 200) return data;
      return status >= 500 || status === 429 || status === 408 ? 'unreachable' : 'refused';
    } catch (error) {
      const isTooLarge = axios.isAxiosError(error) && error.message.includes('maxContentLength');
      return isTooLarge ? 'refused' : 'unreachable';
    }
  };
