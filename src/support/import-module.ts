/** Loads an ES module by its URL. The build keeps this file apart, since code from a code cache cannot do so. */
export function importModule(url: string): Promise<Record<string, unknown>> {
  return import(url);
}
