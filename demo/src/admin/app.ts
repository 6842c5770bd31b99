export default {
  // The release notice would ask GitHub for Strapi's latest version.
  config: { notifications: { releases: false }, tutorials: false },
  bootstrap(): void {},
};
