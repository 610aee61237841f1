// Talking to the server, which replies with a line of JSON for each event.

const NEWLINE = 10;
export const STOPPED =
  "omissions is no longer running, or it stopped part of the way. Run “omissions serve” again, and then " +
  "try again. Your work is still on this page.";

async function reach(address, options) {
  let response;
  try {
    response = await fetch(address, options);
  } catch {
    throw new Error(STOPPED);
  }
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const about = async () => (await reach("/about")).json();
export const exampleFile = async (path) => (await reach(`/examples/${path}`)).blob();

/** Yields each event. That of a download has the file as its `blob`. */
export async function* work(form, blobs, signal) {
  const body = new FormData();
  body.append("form", new Blob([JSON.stringify(form)]), "form");
  for (const blob of blobs) body.append("file", blob, "file");
  const response = await reach("/work", { method: "POST", headers: { "X-Omissions": "1" }, body, signal });
  const reader = response.body.getReader();
  const next = () => reader.read().then(({ value }) => value, () => undefined);
  let pending = [];
  for (let chunk; (chunk = await next()); pending.push(chunk)) {
    for (let end; (end = chunk.indexOf(NEWLINE)) >= 0; ) {
      const event = JSON.parse(await new Blob([...pending, chunk.subarray(0, end)]).text());
      [pending, chunk] = [[], chunk.subarray(end + 1)];
      if (event.download) {
        for (; chunk; chunk = await next()) pending.push(chunk);
        event.blob = new Blob(pending, { type: "application/octet-stream" });
        if (event.blob.size !== event.bytes) throw new Error(STOPPED);
      }
      if (event.error) throw new Error(event.error);
      yield event;
      if (event.result || event.download || event.waiting || event.question || event.again) return;
    }
  }
  throw new Error(STOPPED);
}
