// vite.config.ts makes this module.
declare module "virtual:packed-module" {
  const gzippedInBase64: string;
  export default gzippedInBase64;
}
