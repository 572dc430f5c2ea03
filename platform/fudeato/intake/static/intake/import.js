// Sends the chosen files one by one, so that a large folder shows progress and survives a dropped connection.

const AT_ONCE = 3;
const PAUSES_MILLISECONDS = [1000, 3000, 8000];
const NAMES_SHOWN = 4;

const byId = (id) => document.getElementById(id);
const form = byId("import-form");
const token = form.elements.csrfmiddlewaretoken.value;

/** Each is {name, file, sent}, where name has the folders and sent counts bytes. */
let chosen = [];
/** The import that has some of these files already, and the settings that it was begun with. */
let draft = null;
let sending = false;

class Refusal extends Error {}

function say(key, values = {}) {
  return form.dataset[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

function choose(files) {
  if (sending) return;
  const identity = ({ name, file }) => `${name} ${file.size} ${file.lastModified}`;
  const known = new Set(chosen.map(identity));
  chosen = chosen.concat(files.filter((each) => !known.has(identity(each))).map((each) => ({ ...each, sent: 0 })));
  showChosen();
}

function showChosen() {
  const megabytes = chosen.reduce((sum, { file }) => sum + file.size, 0) / 2 ** 20;
  const size = `${megabytes.toLocaleString(undefined, { maximumFractionDigits: 1 })} MB`;
  const names = [...new Set(chosen.map(({ name }) => name.split("/")[0]))];
  byId("chosen").hidden = !chosen.length;
  byId("chosen-summary").textContent = say("sayChosen", { count: chosen.length, size });
  byId("chosen-names").textContent = names.slice(0, NAMES_SHOWN).join(", ") + (names.length > NAMES_SHOWN ? ", …" : "");
}

function showProgress() {
  const bar = byId("upload-progress");
  bar.max = chosen.reduce((sum, { file }) => sum + file.size, 1);
  bar.value = chosen.reduce((sum, { sent }) => sum + sent, 0);
  const done = chosen.filter((each) => each.done).length;
  byId("chosen-summary").textContent = say("saySending", { done, count: chosen.length });
}

function setSending(value, error = "") {
  sending = value;
  byId("start-import").disabled = byId("clear-chosen").disabled = value;
  byId("upload-progress").hidden = !value;
  byId("upload-error").hidden = !error;
  byId("upload-error").textContent = error;
}

async function filesUnder(entry) {
  if (entry.isFile) return [{ name: entry.fullPath.slice(1), file: await new Promise(entry.file.bind(entry)) }];
  const reader = entry.createReader();
  const files = [];
  // A folder's entries come a hundred at a time.
  for (let some; (some = await new Promise(reader.readEntries.bind(reader))).length; ) {
    for (const each of some) if (!each.name.startsWith(".")) for (const found of await filesUnder(each)) files.push(found);
  }
  return files;
}

/** The crops of a CODH data set would outnumber its pages a hundredfold, and the import passes over them. */
function withoutCrops(files) {
  const tables = files.map(({ name }) => name.match(/^(.*\/)?[^/]*_(coordinate|partial)\.csv$/i)).filter(Boolean);
  const crops = [...new Set(tables.map(([, folder = ""]) => `${folder}characters/`))];
  return files.filter(({ name }) => !crops.some((folder) => name.startsWith(folder)));
}

function request(method, url, body, onProgress) {
  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest(); // fetch cannot report an upload's progress.
    xhr.open(method, url);
    xhr.responseType = "json";
    xhr.setRequestHeader("X-CSRFToken", token);
    if (onProgress) xhr.upload.onprogress = ({ loaded }) => onProgress(loaded);
    xhr.onloadend = () => {
      if (xhr.status === 200) resolve(xhr.response);
      else if (xhr.status >= 400 && xhr.status < 500) reject(new Refusal(xhr.response?.error ?? `HTTP ${xhr.status}`));
      else reject(new Error(say("sayOffline")));
    };
    xhr.send(body);
  });
}

async function send(item, number) {
  const url = `${draft.files}?${new URLSearchParams({ number, name: item.name, size: item.file.size })}`;
  // The server refuses an oversized file by its stated size, and lists it among the failures.
  const body = item.file.size > Number(form.dataset.mostBytes) ? null : item.file;
  for (let attempt = 0; !item.done; attempt++) {
    try {
      await request("PUT", url, body, (sent) => (item.sent = sent));
      Object.assign(item, { done: true, sent: item.file.size });
    } catch (error) {
      if (error instanceof Refusal || attempt === PAUSES_MILLISECONDS.length) throw error;
      await new Promise((resolve) => setTimeout(resolve, PAUSES_MILLISECONDS[attempt]));
    }
  }
}

async function beginUnlessBegun() {
  const fields = new FormData(form);
  fields.delete("files");
  const settings = new URLSearchParams(fields);
  if (draft?.settings === String(settings)) return;
  draft = { ...(await request("POST", form.dataset.begin, settings)), settings: String(settings) };
  for (const item of chosen) Object.assign(item, { done: false, sent: 0 });
}

async function sendAll() {
  const pages = chosen.filter(({ name, file }) => file.type.startsWith("image/") && !/(^|\/)\./.test(name)).length;
  if (pages > Number(form.dataset.mostPages) || chosen.length > Number(form.dataset.mostFiles)) {
    throw new Error(say("sayTooMany"));
  }
  await beginUnlessBegun();
  const waiting = chosen.entries();
  const sender = async () => {
    for (const [number, item] of waiting) await send(item, number);
  };
  const failed = (await Promise.allSettled(Array.from({ length: AT_ONCE }, sender))).find(({ reason }) => reason);
  if (failed) throw failed.reason;
  return request("POST", draft.start);
}

form.addEventListener("submit", async (event) => {
  if (!chosen.length) return;
  event.preventDefault();
  setSending(true);
  const timer = setInterval(showProgress, 200);
  try {
    const { job } = await sendAll();
    sending = false;
    location.assign(`?started=${job}#imports`); // A fragment alone would not load the page again.
  } catch (error) {
    setSending(false, error.message);
    showChosen();
  } finally {
    clearInterval(timer);
  }
});

form.addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  choose(withoutCrops([...target.files].map((file) => ({ name: file.webkitRelativePath || file.name, file }))));
  target.value = "";
});

byId("clear-chosen").addEventListener("click", () => {
  [chosen, draft] = [[], null];
  showChosen();
});

// The whole page takes a drop: one that missed the zone would make the browser leave for the file.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  byId("drop-zone").classList.add("over");
});
document.addEventListener("dragleave", () => byId("drop-zone").classList.remove("over"));
document.addEventListener("drop", async (event) => {
  event.preventDefault();
  byId("drop-zone").classList.remove("over");
  const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
  const link = event.dataTransfer.getData("text/uri-list");
  if (/^https?:/.test(link)) return (form.elements.address.value = link); // A library's IIIF logo.
  const found = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesUnder(entry) : [{ name: file.name, file }];
  });
  choose(withoutCrops((await Promise.all(found)).flat()));
});

addEventListener("beforeunload", (event) => sending && event.preventDefault());
