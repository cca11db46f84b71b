// What cmake/WritePage.cmake put inside the page.

/** @type {Map<string, Promise<WebAssembly.Module>>} */
const modules = new Map();
/** @type {Map<string, string>} */
const workerAddresses = new Map();

/** @param {string} id */
export function embeddedText(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`This page lacks ${id}; it may have been cut short.`);
  return element.textContent ?? '';
}

/** @param {string} id */
export function embeddedBytes(id) {
  const text = atob(embeddedText(id));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** @param {string} name of a folder of tools/web/modules */
export function embeddedModule(name) {
  const module = modules.get(name) ?? WebAssembly.compile(embeddedBytes(`module-${name}`));
  modules.set(name, module);
  return module;
}

/** @param {string} name of a script in tools/web/workers */
export function embeddedWorker(name) {
  const address =
    workerAddresses.get(name) ??
    URL.createObjectURL(new Blob([embeddedText(`worker-${name}`)], { type: 'text/javascript' }));
  workerAddresses.set(name, address);
  return new Worker(address);
}
