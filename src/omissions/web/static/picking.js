// Files and folders that were chosen or dropped, as {name, folder, files: [{path, blob}]}.

export const fromPicker = (files) =>
  [...files].map((blob) => ({ name: blob.name, folder: false, files: [{ path: blob.name, blob }] }));

export function fromFolderPicker(files) {
  const inside = [...files].map((blob) => ({ path: blob.webkitRelativePath, blob }));
  return inside.length ? [{ name: inside[0].path.split("/")[0], folder: true, files: inside }] : [];
}

export function fromDrop(transfer) {
  // The browser empties the transfer once the event is over, so nothing may be awaited before this.
  const dropped = [...transfer.items]
    .filter((item) => item.kind === "file")
    .map((item) => [item.webkitGetAsEntry?.(), item.getAsFile()]);
  return Promise.all(
    dropped.map(async ([entry, file]) =>
      entry?.isDirectory ? { name: entry.name, folder: true, files: await walk(entry) } : fromPicker([file])[0],
    ),
  );
}

async function walk(entry) {
  if (entry.isFile) return [{ path: entry.fullPath.slice(1), blob: await new Promise(entry.file.bind(entry)) }];
  const reader = entry.createReader();
  const files = [];
  for (let some; (some = await new Promise(reader.readEntries.bind(reader))).length; ) {
    for (const each of some) files.push(...(await walk(each)));
  }
  return files;
}

/** A copy in memory, since a browser cannot read a file again once it has been saved over. */
export async function copied(picked) {
  const files = [];
  for (const { path, blob } of picked.files) files.push({ path, blob: new Blob([await blob.arrayBuffer()]) });
  return { ...picked, files };
}

/** A saved study is a zip archive whose first member has this name. */
export async function isStudy({ name, folder, files, isStudy }) {
  if (folder || isStudy || /\.omissions$/i.test(name)) return !folder;
  const start = await files[0].blob.slice(30, 50).text().catch(() => "");
  return start === "omissions-study.json";
}
