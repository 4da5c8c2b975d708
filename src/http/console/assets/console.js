// Uploads, and the progress of long work. Every other page works without this script.
"use strict";

const UPLOADS_AT_ONCE = 4;

// An upload is a list of {path, file}. A folder has no file.

function chosen(files) {
  return [...files].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
}

async function dropped(entry, items = []) {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    items.push({ path, file: await new Promise((give, fail) => entry.file(give, fail)) });
    return items;
  }
  items.push({ path });
  const reader = entry.createReader();
  // Each call gives only some of the entries.
  for (;;) {
    const entries = await new Promise((give, fail) => reader.readEntries(give, fail));
    if (entries.length === 0) return items;
    for (const inner of entries) await dropped(inner, items);
  }
}

// Unlike `fetch`, it tells how much has been sent.
function send(zone, verb, address, body, onProgress) {
  return new Promise((give, fail) => {
    const request = new XMLHttpRequest();
    request.open(verb, address);
    request.setRequestHeader("X-Csrf-Token", zone.dataset.csrf);
    request.upload.onprogress = (event) => onProgress?.(event.loaded);
    request.onload = () =>
      request.status < 300 ? give(request.responseText) : fail(new Error(request.responseText));
    request.onerror = () => fail(new Error(zone.dataset.cut));
    request.send(body);
  });
}

async function upload(zone, items) {
  const files = items.filter((item) => item.file);
  const bytes = files.reduce((sum, item) => sum + item.file.size, 0);
  const name = items[0].path.split("/")[0];
  const about = { name, files: files.length, bytes, import: zone.dataset.import, under: zone.dataset.under };
  const draft = await send(zone, "POST", "/drafts", new URLSearchParams(about));

  const [bar, words] = [zone.querySelector("progress"), zone.querySelector(".status p")];
  bar.max = bytes + items.length;
  let [next, sent, filesSent] = [0, 0, 0];
  const advance = (amount) => {
    bar.value = sent += amount;
    words.textContent = `${name} · ${filesSent} / ${files.length}`;
  };
  const work = async () => {
    while (next < items.length) {
      const { path, file } = items[next++];
      const query = new URLSearchParams(file ? { path, modified: file.lastModified } : { folder: path });
      let told = 0;
      const tell = (loaded) => {
        advance(loaded - told);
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

function setUpDropZone(zone) {
  const [status, alert] = [zone.querySelector(".status"), zone.querySelector("[role=alert]")];
  const warn = (event) => event.preventDefault();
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
      alert.textContent = error.message;
      alert.hidden = false;
    }
    status.hidden = true;
  };
  for (const input of zone.querySelectorAll("input[type=file]")) {
    input.previousElementSibling.addEventListener("click", () => input.click());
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
    const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    const files = chosen(event.dataTransfer.files);
    start(() => (entries.length === 1 ? dropped(entries[0]) : files));
  });
}

async function follow(gauge) {
  const [bar, words] = [gauge.querySelector("progress"), gauge.querySelector("p")];
  for (let pause = 300; ; pause = Math.min(pause + 100, 1500)) {
    await new Promise((wake) => setTimeout(wake, pause));
    const answer = await fetch(gauge.dataset.progress, { redirect: "manual" }).catch(() => null);
    // The server may be restarting.
    if (!answer) continue;
    const state = answer.ok ? await answer.json() : { ended: true };
    if (state.ended) return location.reload();
    words.textContent = state.words;
    if (state.percent === null) bar.removeAttribute("value");
    else bar.value = state.percent;
  }
}

document.querySelectorAll(".drop").forEach(setUpDropZone);
document.querySelectorAll("[data-progress]").forEach(follow);
