// Python's own thread. It says `share` while it downloads, then `ready`, and then gives an `answer` to each request.

import { downloadAndStart } from "./python.js";

const fail = (error) => postMessage({ failure: String(error?.message ?? error) });

downloadAndStart((share) => postMessage({ share })).then((answer) => {
  addEventListener("message", ({ data }) => {
    try {
      postMessage({ answer: answer(...data) });
    } catch (error) {
      fail(error);
    }
  });
  postMessage({ ready: true });
}, fail);
