export interface SiteStanding {
  address: string;
  /** Where this database took live money before. Those records wait until a move is confirmed. */
  earlierAddresses: string[];
}
