// Opens a document once it has been read.

const POLL_MS = 1500;
const address = document.querySelector("[data-waiting-for]")?.dataset.waitingFor;

async function poll() {
  // While the server is away, a proxy may answer with a page of its own.
  const answer = await fetch(address).then((response) => response.json()).catch(() => ({ status: "queued" }));
  if (["queued", "working"].includes(answer.status)) setTimeout(poll, POLL_MS);
  else location.reload();
}

if (address) poll();
