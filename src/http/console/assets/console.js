// Uploads, and the progress of long work. Every other page works without this script.
"use strict";

const UPLOADS_AT_ONCE = 4;

/**
 * One part of an upload. A folder has no file.
 * @typedef {{path: string, file?: File}} Item
 */

/**
 * @template {Element} T
 * @param {Element} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function part(parent, selector, type) {
  const found = parent.querySelector(selector);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${selector}`);
}

/**
 * @param {FileList | null} files
 * @returns {Item[]}
 */
function chosen(files) {
  return [...(files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
}

/**
 * @param {FileSystemEntry} entry
 * @param {Item[]} items
 * @returns {Promise<Item[]>}
 */
async function dropped(entry, items = []) {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    const source = /** @type {FileSystemFileEntry} */ (entry);
    items.push({ path, file: await new Promise((give, fail) => source.file(give, fail)) });
    return items;
  }
  items.push({ path });
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  // Each call gives only some of the entries.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((give, fail) => reader.readEntries(give, fail));
    if (entries.length === 0) return items;
    for (const inner of entries) await dropped(inner, items);
  }
}

/**
 * Unlike `fetch`, it tells how much has been sent.
 * @param {HTMLElement} zone
 * @param {string} verb
 * @param {string} address
 * @param {File | URLSearchParams} [body]
 * @param {(bytes: number) => void} [onProgress]
 * @returns {Promise<string>}
 */
function send(zone, verb, address, body, onProgress) {
  return new Promise((give, fail) => {
    const request = new XMLHttpRequest();
    request.open(verb, address);
    request.setRequestHeader("X-Csrf-Token", zone.dataset.csrf ?? "");
    request.upload.onprogress = (event) => onProgress?.(event.loaded);
    request.onload = () =>
      request.status < 300 ? give(request.responseText) : fail(new Error(request.responseText));
    request.onerror = () => fail(new Error(zone.dataset.cut));
    request.send(body);
  });
}

/**
 * @param {HTMLElement} zone
 * @param {Item[]} items
 * @returns {Promise<string>} the address of the draft
 */
async function upload(zone, items) {
  const files = items.filter((item) => item.file).length;
  const bytes = items.reduce((sum, item) => sum + (item.file?.size ?? 0), 0);
  const name = items[0].path.split("/")[0];
  const about = new URLSearchParams({
    name,
    files: String(files),
    bytes: String(bytes),
    import: zone.dataset.import ?? "",
    under: zone.dataset.under ?? "",
  });
  const draft = await send(zone, "POST", "/drafts", about);

  const bar = part(zone, "progress", HTMLProgressElement);
  const words = part(zone, ".status p", HTMLElement);
  bar.max = bytes + items.length;
  let [next, sent, filesSent] = [0, 0, 0];
  const work = async () => {
    while (next < items.length) {
      const { path, file } = items[next++];
      const query = new URLSearchParams({ [file ? "path" : "folder"]: path });
      if (file) query.set("modified", String(file.lastModified));
      let told = 0;
      /** @param {number} loaded */
      const tell = (loaded) => {
        bar.value = sent += loaded - told;
        words.textContent = `${name} · ${filesSent} / ${files}`;
        told = loaded;
      };
      await send(zone, "PUT", `${draft}?${query}`, file, tell).catch((error) => {
        next = items.length;
        throw new Error(`${path} · ${error.message}`);
      });
      filesSent += file ? 1 : 0;
      tell((file?.size ?? 0) + 1);
    }
  };
  await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, work));
  await send(zone, "POST", `${draft}/check`);
  return draft;
}

/** @param {HTMLElement} zone */
function setUpDropZone(zone) {
  const status = part(zone, ".status", HTMLElement);
  const alert = part(zone, "[role=alert]", HTMLElement);
  /** @param {Event} event */
  const warn = (event) => event.preventDefault();
  /** @param {() => Item[] | Promise<Item[]>} list */
  const start = async (list) => {
    if (!status.hidden) return;
    [status.hidden, alert.hidden] = [false, true];
    addEventListener("beforeunload", warn);
    try {
      const items = await list();
      if (new Set(items.map((item) => item.path.split("/")[0])).size !== 1) {
        throw new Error(zone.dataset.onlyOne);
      }
      const draft = await upload(zone, items);
      removeEventListener("beforeunload", warn);
      location.assign(draft);
    } catch (error) {
      removeEventListener("beforeunload", warn);
      alert.textContent = error instanceof Error ? error.message : String(error);
      alert.hidden = false;
    }
    status.hidden = true;
  };
  for (const input of zone.querySelectorAll("input")) {
    input.previousElementSibling?.addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      const items = chosen(input.files);
      input.value = "";
      start(() => items);
    });
  }
  // A file that misses the zone would take the page's place.
  addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("is-over");
  });
  addEventListener("dragleave", () => zone.classList.remove("is-over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("is-over");
    if (!event.dataTransfer) return;
    const entries = [...event.dataTransfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
    const files = chosen(event.dataTransfer.files);
    start(() => (entries.length === 1 ? dropped(entries[0]) : files));
  });
}

/** @param {HTMLElement} gauge */
async function follow(gauge) {
  const bar = part(gauge, "progress", HTMLProgressElement);
  const words = part(gauge, "p", HTMLElement);
  for (let pause = 300; ; pause = Math.min(pause + 100, 1500)) {
    await new Promise((wake) => setTimeout(wake, pause));
    const address = gauge.dataset.progress ?? "";
    const answer = await fetch(address, { redirect: "manual" }).catch(() => null);
    // The server may be restarting.
    if (!answer) continue;
    /** @type {{ended: true} | {ended: false, words: string, percent: number | null}} */
    const state = answer.ok ? await answer.json() : { ended: true };
    if (state.ended) return location.reload();
    words.textContent = state.words;
    if (state.percent === null) bar.removeAttribute("value");
    else bar.value = state.percent;
  }
}

for (const block of document.querySelectorAll("div")) {
  if (block.matches(".drop")) setUpDropZone(block);
  if (block.dataset.progress) follow(block);
}
