// Opens a document once it has been read.

const POLL_MS = 1500;
const address = document.querySelector("[data-waiting-for]")?.dataset.waitingFor;

async function poll() {
  const answer = await fetch(address).then((response) => response.json(), () => ({ status: "queued" }));
  if (["queued", "working"].includes(answer.status)) setTimeout(poll, POLL_MS);
  else location.reload();
}

if (address) poll();
