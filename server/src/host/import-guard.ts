import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { PRODUCT } from '../content-types/catalog';
import { messageOf } from '../errors';
import { deletedUsers } from '../store/deleted-users';
import { hasRecordsToKeep, RECORD_TABLES, standIns } from '../store/kept-records';
import { keepTablesWhenDisabled } from '../store/persistence';
import { restoredProducts } from '../store/restored-products';
import { watchRestores, type Restore } from '../store/restores';
import { USER } from '../store/site-users';

const PAYMENT = `plugin::${PLUGIN_ID}.payment`;
const CORE_STORE = 'strapi::core-store';

const KEPT =
  "This site has payments or saved credentials, so it keeps its Pay Now records and settings, and takes none of the source's. To replace them, set PAY_NOW_REPLACE_RECORDS=true here and repeat the command.";
const REPLACED =
  "This site's Pay Now records and settings are replaced by the source's, as PAY_NOW_REPLACE_RECORDS (replaceRecords) asks.";
const UNKNOWN =
  "Pay Now stopped this import, because it deletes in a way that the plugin does not know, and would take this site's payments with it. Update the plugin, or set PAY_NOW_REPLACE_RECORDS=true here to give them up.";

/** Keeps `strapi import` and `strapi transfer` from replacing the records of a site that is in use. */
export function guardImports(strapi: Core.Strapi, replaceRecords: boolean): void {
  function warn(message: string): void {
    // Strapi's commands log nothing below an error.
    if (strapi.log.isLevelEnabled('warn')) strapi.log.warn(`[pay-now] ${message}`);
    else console.warn(`\n[pay-now] ${message}`);
  }

  async function begin(): Promise<Restore> {
    const isInUse = await hasRecordsToKeep(strapi);
    const keeps = isInUse && !replaceRecords;
    await deletedUsers(strapi).forgetUndone();
    const products = restoredProducts(strapi);
    const blanks = standIns(strapi);
    const listed = new Set<string>();
    let hasTold = !isInUse;

    // Strapi lists all its tables before it empties one, and may have been told to leave payments out.
    const isOwnStock = (uid: string) =>
      uid === PRODUCT && isInUse && (keeps || !listed.has(PAYMENT));

    return {
      async list(uid, proceed) {
        listed.add(uid);
        if (!RECORD_TABLES.has(uid)) return proceed();
        if (!hasTold) warn(keeps ? KEPT : REPLACED);
        hasTold = true;
        return keeps ? [] : proceed();
      },

      async empty(uid, proceed) {
        if (keeps && RECORD_TABLES.has(uid)) return { count: 0 };
        return isOwnStock(uid) ? products.setAside() : proceed();
      },

      async create(uid, params, proceed) {
        const table = keeps && RECORD_TABLES.get(uid);
        if (table) return { id: await blanks.idFor(uid, table, params?.data?.documentId) };
        return isOwnStock(uid) ? products.take(params, proceed) : proceed();
      },

      async finish() {
        await blanks.remove();
        await products.finish();
        await keepTablesWhenDisabled(strapi);
      },
    };
  }

  watchRestores(strapi, {
    uids: new Set([...RECORD_TABLES.keys(), PRODUCT, USER, CORE_STORE]),
    begin,
    async unrecognised() {
      if (!replaceRecords && (await hasRecordsToKeep(strapi))) throw new Error(UNKNOWN);
    },
    failed(error) {
      strapi.log.error(
        `[pay-now] The import could not be finished, and its changes to the database were undone. Repeat it. ${messageOf(error)}`,
      );
    },
  });
}
